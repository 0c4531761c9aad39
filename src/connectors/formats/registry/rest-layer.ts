import layer from '@kafkajs/confluent-schema-registry/dist/api/index.js';

/**
 * The client without its codecs, which are most of its time to load, and without its own `register`, which refuses a
 * subject of another compatibility level. Node gives all of a CommonJS module as its default, and Vitest only that part.
 */
export const connect: typeof layer.default = typeof layer === 'function' ? layer : layer.default;
