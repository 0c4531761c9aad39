import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import { Fatal, messageOf } from '../model/errors.ts';
import type { ControlFolder } from './inspection/control-folder.ts';
import type { Replica } from './replica.ts';

/** The routes' libraries take a tenth of a start to load, so they wait this long unless someone asks sooner. */
const LOAD_AFTER_MS = 3000;

/** Gives what loads the routes. Commits are timed from now on, and counted once there are metrics. */
function routesLoader(replicas: readonly Replica[], controls?: ControlFolder): () => Promise<RequestListener> {
  const early: (() => void)[] = [];
  for (const { tally } of replicas) tally.onCommit = (seconds): void => void early.push(() => tally.onCommit(seconds));
  let routes: Promise<RequestListener> | undefined;
  return () =>
    (routes ??= import('./endpoint-routes.ts').then(({ endpointRoutes }) => {
      const app = endpointRoutes(replicas, controls);
      for (const count of early.splice(0)) count();
      return app;
    }));
}

/** Listens for the routes of `endpoint-routes.ts`. */
export async function serveEndpoints(
  replicas: readonly Replica[],
  port: number,
  host: string | undefined,
  controls?: ControlFolder,
): Promise<Server> {
  const load = routesLoader(replicas, controls);
  const server = createServer((request, response) => void load().then((routes) => routes(request, response)));
  try {
    await once(server.listen({ port, ...(host !== undefined && { host }) }), 'listening');
  } catch (error) {
    throw new Fatal('PortUnavailable', `Cannot listen on port ${port}: ${messageOf(error)}.`);
  }
  setTimeout(() => void load(), LOAD_AFTER_MS).unref();
  return server;
}
