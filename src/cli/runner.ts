import { setMaxListeners } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Fatal } from '../model/errors.ts';
import { foreignInputs } from '../runtime/discovery.ts';
import type { Environment, Logger } from '../runtime/environment.ts';
import { ControlFolder } from '../runtime/inspection/control-folder.ts';
import { OutputReader } from '../runtime/output-reader.ts';
import { Replica } from '../runtime/replica.ts';
import { StateMemory } from '../runtime/state/memory.ts';
import type { Display } from './display/outputs.ts';
import type { Lineup } from './manifests/lineup.ts';
import { RejectionLog } from './rejections.ts';
import { Connections, usesKafka, type ServerFlags } from './servers.ts';

export interface RunSettings extends ServerFlags, Pick<Environment, 'logger'> {
  readonly once?: boolean;
  readonly port?: number;
  readonly host?: string;
  readonly references?: string;
  /** In a pod, the folder with the application's controls. */
  readonly controls?: string | undefined;
  readonly stateMemory?: number;
  readonly stateDir?: string;
  readonly display: Display | undefined;
  readonly stop: AbortController;
}

/** Nothing else can write to the embedded log, so there is no point in waiting for a topic. */
function checkEmbeddedTopics({ entries }: Lineup): void {
  for (const { id, topic } of entries.flatMap(({ checked }) => foreignInputs(checked))) {
    if (entries.some(({ checked }) => checked.topics.includes(topic))) continue;
    throw new Fatal(
      'TopicMissing',
      `Operator ${id} reads topic ${topic}, which no application of this run writes. To read it from Kafka, add --kafka HOST:PORT.`,
    );
  }
}

async function listen(
  replicas: readonly Replica[],
  { port, host, references, logger }: RunSettings,
  controls: ControlFolder | undefined,
): Promise<Server | undefined> {
  if (port === undefined) return undefined;
  const { serveEndpoints } = await import('../runtime/endpoints.ts');
  const inPod = references !== undefined || process.env.KUBERNETES_SERVICE_HOST !== undefined;
  const server = await serveEndpoints(replicas, port, host ?? (inPod ? undefined : '127.0.0.1'), controls);
  logger.info(`Serving /metrics, /healthz and /readyz on port ${(server.address() as AddressInfo).port}.`);
  return server;
}

function outputIds({ entries }: Lineup): string[] {
  return entries.flatMap(({ checked }) => checked.spec!.operators.flatMap(({ id, output }) => (output ? [id] : [])));
}

/** Gives the running work, once the application's topics exist. */
async function start(
  replica: Replica,
  lineup: Lineup,
  { display, stop }: RunSettings,
): Promise<{ work: Promise<void> }> {
  const prepared = await replica.prepare(stop.signal);
  if (prepared) lineup.planned(prepared.plan);
  if (!prepared || !display) return { work: replica.run(stop.signal) };
  const reader = new OutputReader(prepared, replica.environment, (...change) => display.change(...change));
  const ids = outputIds(lineup);
  for (const output of reader.outputs)
    display.add(output, new Set(ids).size < ids.length ? replica.application.manifest.metadata.name : undefined);
  await reader.open();
  const running = replica.run(stop.signal);
  return {
    work: reader
      .during(running)
      .catch((error: unknown) => (stop.abort(), running.finally(() => Promise.reject(error)))),
  };
}

/** What the clients of Kafka say is in the log of the application, if it is clear which that is. */
function clientLogger(replicas: readonly Replica[], logger: Logger): Logger {
  const chosen = (): Logger => (replicas.length === 1 ? replicas[0]!.logBook : logger);
  return { info: (message) => chosen().info(message), warn: (message) => chosen().warn(message) };
}

/**
 * Runs the applications side by side or, with `once`, each after those that feed it. The first failure stops them all.
 * Gives the number of rejected rows.
 */
export async function runLineup(lineup: Lineup, settings: RunSettings): Promise<number> {
  const { once = false, logger, stop } = settings;
  if (!usesKafka(settings)) checkEmbeddedTopics(lineup);
  setMaxListeners(0, stop.signal);
  const replicas: Replica[] = [];
  const rejectionLogs: RejectionLog[] = [];
  const connections = new Connections(settings, clientLogger(replicas, logger));
  const memory = new StateMemory({ bytes: settings.stateMemory, directory: settings.stateDir });
  const failures: unknown[] = [];
  const fail = (error: unknown): void => void (failures.push(error), stop.abort());
  const running: Promise<void>[] = [];
  let serving: Promise<Server | void> | undefined;
  let controls: ControlFolder | undefined;
  try {
    for (const entry of lineup.entries) {
      const replica = new Replica(entry.application, {
        ...(await connections.of(entry)),
        once,
        logger,
        memory,
        onRejection: (rejection) => rejections.add(rejection),
        now: Date.now,
      });
      const rejections: RejectionLog = new RejectionLog(replica.logBook);
      replicas.push(replica);
      rejectionLogs.push(rejections);
    }
    if (settings.controls) controls = new ControlFolder(settings.controls, replicas[0]!);
    serving = listen(replicas, settings, controls).catch(fail);
    for (const replica of replicas) {
      running.push((await start(replica, lineup, settings)).work.catch(fail));
      if (once) await running.at(-1);
    }
  } catch (error) {
    fail(error);
  }
  await Promise.all(running);
  (await serving)?.close().closeAllConnections();
  controls?.close();
  await connections.close();
  if (failures.length > 0) throw failures[0];
  for (const rejections of rejectionLogs) rejections.sumUp();
  return rejectionLogs.reduce((sum, { total }) => sum + total, 0);
}
