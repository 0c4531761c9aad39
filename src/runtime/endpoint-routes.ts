import express, { type Express } from 'express';
import type { ControlFolder } from './inspection/control-folder.ts';
import { inspectionRoutes } from './inspection/routes.ts';
import { metricsOf } from './metrics.ts';
import type { Replica } from './replica.ts';

/**
 * Serves /metrics, /healthz and /readyz. A replica that cannot go on exits, so answering at all is health.
 * Rows and logs are served only with `controls`, which has the token for them.
 */
export function endpointRoutes(replicas: readonly Replica[], controls: ControlFolder | undefined): Express {
  const metrics = metricsOf(replicas);
  const app = express().disable('x-powered-by');
  app.get('/healthz', (_, response) => void response.type('text').send('ok\n'));
  app.get('/readyz', (_, response) => {
    const reports = replicas.map(({ report }) => report);
    const report = reports.find(({ ready }) => !ready) ?? reports[0]!;
    response.status(report.ready ? 200 : 503).json(report);
  });
  app.get('/metrics', async (_, response) => void response.type(metrics.contentType).send(await metrics.metrics()));
  if (controls) app.use(inspectionRoutes(replicas[0]!, controls));
  return app;
}
