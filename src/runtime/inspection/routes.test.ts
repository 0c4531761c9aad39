import { createPublicKey, generateKeyPairSync, sign } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { serveEndpoints } from '../endpoints.ts';
import { chain, Rig } from '../rig.testkit.ts';
import { ControlFolder } from './control-folder.ts';

const { privateKey } = generateKeyPairSync('ed25519');
const orders = (generation, logLevel, uid = 'one') => JSON.stringify({ uid, generation, controls: { logLevel } });

async function serving(files) {
  const { replica } = await new Rig(chain({ id: 'beat', metronome: { interval: '1h' } })).settle();
  const folder = mkdtempSync(join(tmpdir(), 'millrace-controls-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const write = (name, text) => writeFileSync(join(folder, name), text);
  write('public-key', createPublicKey(privateKey).export({ format: 'der', type: 'spki' }).toString('base64'));
  for (const [name, text] of Object.entries(files ?? {})) write(name, text);
  const controls = files && new ControlFolder(folder, replica);
  const server = await serveEndpoints([replica], 0, '127.0.0.1', controls);
  onTestFinished(() => (controls?.close(), server.close().closeAllConnections()));
  const url = `http://127.0.0.1:${server.address().port}`;
  const get = (path, token) =>
    fetch(url + path, { headers: token === undefined ? {} : { accept: `application/json; millrace-token=${token}` } });
  async function post(body, key = privateKey) {
    const headers = { 'millrace-signature': sign(null, Buffer.from(body), key).toString('base64') };
    return (await fetch(`${url}/controls`, { method: 'POST', body, headers })).status;
  }
  return { replica, write, get, post };
}

const PATHS = ['snapshot', 'logs', 'dead-letters', 'tap?operator=beat'].map((route) => `/inspect/${route}`);
const statuses = (get, token, paths = PATHS) => Promise.all(paths.map(async (path) => (await get(path, token)).status));

it('shows data only for the token, and health to anyone', async () => {
  const { get, write } = await serving({ 'controls.json': orders(1), token: 'right' });
  for (const token of [undefined, '', 'wrong']) expect(await statuses(get, token)).toEqual([401, 401, 401, 401]);
  expect(await statuses(get, 'right')).toEqual([200, 200, 200, 200]);
  expect(await statuses(get, undefined, ['/healthz', '/readyz', '/metrics'])).toEqual([200, 200, 200]);
  write('token', '');
  expect(await statuses(get, '')).toEqual([401, 401, 401, 401]);
});

it('serves no data where there is no token, as under plain run', async () => {
  expect(await statuses((await serving()).get, '')).toEqual([404, 404, 404, 404]);
});

it('closes a tap when its reader goes', async () => {
  const { get, replica } = await serving({ 'controls.json': orders(1), token: 'right' });
  const { body } = await get(PATHS[3], 'right');
  expect(replica.taps.open).toHaveLength(1);
  await body.cancel();
  await vi.waitFor(() => expect(replica.taps.open).toEqual([]), 30_000);
});

it('takes the later of the mounted controls and those that the controller has signed for it', async () => {
  const { post, write, replica } = await serving({ 'controls.json': orders(1, 'Warning') });
  const after = async (...request) => [await post(...request), replica.logBook.level];
  expect(await after(orders(2, 'Debug'), generateKeyPairSync('ed25519').privateKey)).toEqual([401, 'Warning']);
  expect(await after(orders(2, 'Debug', 'another'))).toEqual([401, 'Warning']);
  expect(await after('{')).toEqual([401, 'Warning']);
  expect(await after(orders(3, 'Error'))).toEqual([204, 'Error']);
  expect(await after(orders(2, 'Debug'))).toEqual([204, 'Error']);
  write('controls.json', orders(4, 'Info'));
  await vi.waitFor(() => expect(replica.logBook.level).toBe('Info'), 30_000);
});

it('does not start without its controls', async () => {
  await expect(serving({ 'controls.json': '{' })).rejects.toMatchObject({ reason: 'ControlsUnreadable' });
});

it('counts the commits from before the first scrape, once', async () => {
  const { replica, get } = await serving(undefined);
  const count = async () => /commit_duration_seconds_sum\{.*\} (.*)/.exec(await (await get('/metrics')).text())[1];
  replica.tally.onCommit(1000);
  const first = Number(await count());
  replica.tally.onCommit(2000);
  expect([first, Number(await count())].map((seconds) => Math.round(seconds / 1000))).toEqual([1, 3]);
});
