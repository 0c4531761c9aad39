// npm run build. Node takes over a second to find and link the thousand modules that a replica starts with, so they
// become a few files in dist/cli. Every `import()` stays a file of its own, and loads only when it is reached.
// The console's pages go to dist/web.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';
import { build as buildSite } from 'vite';

const root = fileURLToPath(new URL('..', import.meta.url));

/** The libraries of every start. They are built in with what they depend on, and all others load from node_modules. */
const BUILT_IN = [
  '@kafkajs/confluent-schema-registry',
  '@kubernetes/client-node',
  '@platformatic/kafka',
  'commander',
  'express',
  'kafkajs',
  'prom-client',
  'yaml',
  'zod',
];

/** @type {(specifier: string) => string} */
const packageOf = (specifier) => specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');

/** @type {(specifier: string, importer: string | undefined) => boolean} */
function isExternal(specifier, importer = '') {
  if (specifier.startsWith('.') || isAbsolute(specifier)) return false;
  return !/[/\\]node_modules[/\\]/.test(importer) && !BUILT_IN.includes(packageOf(specifier));
}

/** @type {(modules: string[]) => string} */
function noticesOf(modules) {
  const folders = modules.flatMap((path) => /^.*node_modules[/\\](@[^/\\]+[/\\])?[^/\\]+/.exec(path)?.[0] ?? []);
  const notices = [...new Set(folders)].toSorted().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    return [`== ${name} ${version} (${license})`, ...files.map((file) => readFileSync(join(folder, file), 'utf8'))];
  });
  return `The files in dist/cli and dist/web hold code of these packages.\n\n${notices.flat().join('\n\n')}`;
}

rmSync(join(root, 'dist'), { recursive: true, force: true });
const program = build({
  cwd: root,
  input: ['src/cli/main.ts', 'src/cli/demo.ts'],
  platform: 'node',
  external: isExternal,
  // The other entry reads a file that lies beside it.
  resolve: { alias: { '@platformatic/wasm-utils': '@platformatic/wasm-utils/bundled' } },
  logLevel: 'warn',
  checks: { eval: false },
  transform: { target: 'node20.19' },
  treeshake: {
    moduleSideEffects: [{ test: /@platformatic[/\\]kafka[/\\]|@kubernetes[/\\]|mnemonist/, sideEffects: false }],
    // The Kafka library sets up a validator for the options of its clients, which are left out.
    manualPureFunctions: ['Ajv2020', 'ajv.addKeyword'],
  },
  output: {
    dir: 'dist/cli',
    format: 'esm',
    // V8 compiles a constant into hot code only if it is a `const`.
    topLevelVar: false,
    // V8 keeps the source in memory, at two bytes a character if it has one beyond Latin-1.
    comments: false,
    minify: { compress: false, mangle: false, codegen: { removeWhitespace: false, asciiOnly: true } },
  },
});
// Whatever the caller's is: React takes its slow development build from any other value.
process.env.NODE_ENV = 'production';
const pages = buildSite({
  root: join(root, 'src/console/web'),
  configFile: false,
  envDir: false,
  logLevel: 'warn',
  html: { cspNonce: '__NONCE__' },
  build: {
    outDir: join(root, 'dist/web'),
    emptyOutDir: false,
    // The first to have light-dark(), on which the themes rest.
    target: ['chrome123', 'firefox125', 'safari17.5'],
    modulePreload: { polyfill: false },
    reportCompressedSize: false,
    chunkSizeWarningLimit: 1000,
    rolldownOptions: { checks: { pluginTimings: false, moduleLevelDirective: false } },
  },
});
const built = /** @type {import('rolldown').RolldownOutput[]} */ (await Promise.all([program, pages]));
const files = built.flatMap(({ output }) => output);
writeFileSync(
  join(root, 'dist/licenses.txt'),
  noticesOf(files.flatMap((file) => (file.type === 'chunk' ? file.moduleIds : []))),
);
