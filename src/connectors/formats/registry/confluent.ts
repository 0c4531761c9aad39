import { unescape } from 'node:querystring';
import type { SchemaRegistryAPIClient } from '@kafkajs/confluent-schema-registry/dist/api/index.js';
import { Fatal, Outage, messageOf, type Failure } from '../../../model/errors.ts';
import type { RegisteredSchema, SchemaRegistry } from './registry.ts';

const DEADLINE_MS = 10_000;

export interface RegistrySettings {
  readonly url: string;
  /** `user:password`. */
  readonly credentials?: string | undefined;
  /** For each request. */
  readonly deadlineMs?: number;
}

interface Answer {
  readonly id?: number;
  readonly schema?: string;
  readonly schemaType?: string;
  readonly references?: readonly { readonly subject: string; readonly version: number }[];
}

type Request = (api: SchemaRegistryAPIClient, signal: AbortSignal) => Promise<{ data(): unknown }>;

function statusOf(error: unknown): number | undefined {
  // The client reports a network failure as a 400 whose body is the system's message.
  return messageOf(error).includes('Error, status 400') ? undefined : (error as { status?: number }).status;
}

/** Its messages repeat nothing that the server said, since a proxy's error page may echo the credentials. */
class ConfluentRegistry implements SchemaRegistry {
  readonly #address: string;
  readonly #credentials: string | undefined;
  readonly #deadlineMs: number;
  #api: Promise<SchemaRegistryAPIClient> | undefined;

  constructor({ url, credentials, deadlineMs = DEADLINE_MS }: RegistrySettings) {
    if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) {
      throw new Fatal('SchemaRegistryInvalid', 'The address of the Schema Registry must be one http or https URL.');
    }
    const { origin, pathname, username, password } = new URL(url);
    this.#address = origin + pathname.replace(/\/$/, '');
    // A Secret made from a file ends in a line break that is no part of the password.
    this.#credentials = credentials?.replace(/\r?\n$/, '') || (username && unescape(`${username}:${password}`));
    this.#deadlineMs = deadlineMs;
  }

  async byId(id: number): Promise<RegisteredSchema | undefined> {
    const answer = await this.#call(`schema ${id}`, (api, signal) => api.Schema.find({ id, signal }));
    if (answer) return this.#complete(answer);
    // At a wrong address every id would be unknown, and every record a dead letter.
    if (!(await this.#call('the subjects', (api, signal) => api.Subject.all({ signal })))) throw this.#noRegistry();
    return undefined;
  }

  async latest(subject: string): Promise<RegisteredSchema | undefined> {
    const answer = await this.#call(subject, (api, signal) => api.Subject.latestVersion({ subject, signal }));
    return answer && this.#complete(answer);
  }

  async register(subject: string, text: string): Promise<number> {
    const body = { schema: text };
    const answer = await this.#call(subject, (api, signal) => api.Subject.register({ subject, body, signal }));
    if (typeof answer?.id !== 'number') throw this.#noRegistry();
    return answer.id;
  }

  /** The client has no call for this. */
  async remove(subject: string): Promise<void> {
    const url = `${this.#address}/subjects/${encodeURIComponent(subject)}`;
    const login = this.#credentials && Buffer.from(this.#credentials).toString('base64');
    const headers: Record<string, string> = login ? { authorization: `Basic ${login}` } : {};
    await this.#call(subject, async (_, signal) => {
      const { ok, status, body } = await fetch(url, { method: 'DELETE', headers, signal, redirect: 'manual' }).catch(
        (error: Error) => Promise.reject(error.cause ?? error),
      );
      await body?.cancel();
      if (!ok) throw Object.assign(new Error('The deletion was refused'), { status });
      return { data: () => ({}) };
    });
  }

  async #complete(answer: Answer, seen: Set<string> = new Set()): Promise<RegisteredSchema> {
    if (typeof answer.schema !== 'string') throw this.#noRegistry();
    const references: string[] = [];
    for (const { subject, version } of answer.references ?? []) {
      const name = `${subject} version ${version}`;
      if (seen.has(name)) continue;
      seen.add(name);
      const found = await this.#call(name, (api, signal) => api.Subject.version({ subject, version, signal }));
      if (!found) throw new Fatal('SchemaMissing', `A schema refers to ${name}, which the Schema Registry lacks.`);
      const referred = await this.#complete(found, seen);
      references.push(...referred.references, referred.text);
    }
    return { type: answer.schemaType ?? 'AVRO', text: answer.schema, references };
  }

  async #connect(): Promise<SchemaRegistryAPIClient> {
    const { connect } = await import('./rest-layer.ts');
    const [username = '', ...password] = this.#credentials?.split(':') ?? [];
    const auth = this.#credentials ? { username, password: password.join(':') } : undefined;
    return connect({ host: this.#address, clientId: 'millrace', auth, retry: { retries: 0 } });
  }

  /** Undefined for a 404. */
  async #call(what: string, request: Request): Promise<Answer | undefined> {
    const api = await (this.#api ??= this.#connect());
    const giveUp = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    // The client never settles once an answer has broken off, not even on an abort.
    const late = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new Error('ETIMEDOUT')), this.#deadlineMs);
    });
    try {
      return (await Promise.race([request(api, giveUp.signal), late])).data() as Answer;
    } catch (error) {
      giveUp.abort();
      if (statusOf(error) === 404) return undefined;
      throw this.#failure(error, what);
    } finally {
      clearTimeout(timer);
    }
  }

  #failure(error: unknown, what: string): Failure {
    const registry = `The Schema Registry at ${this.#address}`;
    const status = statusOf(error);
    if (status === undefined) {
      const cause = /\bE(?:CONN|HOST|NET|NOT|AI_|TIME|PROTO|PIPE)[A-Z]*|certificate/.exec(messageOf(error))?.[0];
      return new Outage('SchemaRegistryUnreachable', `${registry} cannot be reached (${cause ?? 'no answer'}).`);
    }
    if (status >= 500 || status === 408 || status === 429) {
      return new Outage('SchemaRegistryUnreachable', `${registry} answered ${status}.`);
    }
    if (status === 401 || status === 403) {
      return new Fatal('SchemaRegistryUnauthorized', `${registry} denied access to ${what}. Check the credentials.`);
    }
    if (status !== 409) return new Fatal('SchemaRegistryRefused', `${registry} answered ${status} for ${what}.`);
    return new Fatal(
      'SchemaIncompatible',
      `The columns do not fit the schema that is registered as ${what}, most likely because one has changed its type. Change it back, write to another topic, clear the application with its schemas, or relax the subject's compatibility level.`,
    );
  }

  #noRegistry(): Fatal {
    return new Fatal('SchemaRegistryInvalid', `${this.#address} does not answer as a Schema Registry. Check its path.`);
  }
}

/** Loads no library and opens no connection until the first call. */
export function connectRegistry(settings: RegistrySettings): SchemaRegistry {
  return new ConfluentRegistry(settings);
}
