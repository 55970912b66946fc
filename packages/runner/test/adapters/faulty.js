// An adapter with a client of its own for PsaDestroyKey. The key's name says how it misbehaves.
import { spawn } from 'node:child_process';
import { appendFileSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { encodeRequest } from '@parsec-conformance/codec';

const [quirk] = process.argv.slice(2);
const notePid = (pid) => process.env.PID_FILE && appendFileSync(process.env.PID_FILE, `${pid}\n`);
notePid(process.pid);

const channel = connect(process.env.PARSEC_CONFORMANCE_CHANNEL);
const send = (message) => channel.write(`${JSON.stringify(message)}\n`);
channel.on('error', () => undefined).on('close', () => process.exit(0));

let setup;
let poisoned = false;
let exhausted = false;

const segfault = () => process.kill(process.pid, 'SIGSEGV');
const log = (event) =>
  process.env.EVENT_FILE && appendFileSync(process.env.EVENT_FILE, `${event} ${process.pid}\n`);
log('start');
if (quirk === 'crash-at-exit') process.on('exit', segfault);
if (quirk === 'exit-1') process.on('exit', () => (process.exitCode = 1));

/** The pids of this run's other adapters that are alive. */
function otherAdapters() {
  const lines = readFileSync(process.env.EVENT_FILE, 'utf8').trim().split('\n');
  const pids = new Set(lines.map((line) => line.split(' ')[1]).filter((pid) => pid !== String(process.pid)));
  return [...pids].flatMap((pid) => {
    try {
      const state = readFileSync(`/proc/${pid}/stat`, 'utf8').split(' ')[2];
      return state === 'Z' ? [] : [pid];
    } catch {
      return [];
    }
  });
}

/** Stands for a client that is starved: it gets nowhere once it has met a spinning adapter. */
function starveIfAnotherSpins() {
  const events = () => readFileSync(process.env.EVENT_FILE, 'utf8');
  const until = Date.now() + 700;
  while (Date.now() < until) {
    if (otherAdapters().some((pid) => events().includes(`spin ${pid}\n`))) {
      log('starved');
      for (;;);
    }
  }
}

function destroyKey(key_name, leak) {
  return new Promise((resolve) => {
    const socket = connect({ path: setup.endpoint.slice('unix:'.length), allowHalfOpen: true });
    socket.write(
      encodeRequest({
        operation: 'PsaDestroyKey',
        provider: setup.provider,
        auth: setup.auth,
        body: { key_name },
      }),
    );
    socket.on('error', resolve).once('data', () => resolve(leak || socket.destroy()));
  });
}

async function answer({ id, client, arguments: { key_name } }) {
  setup = client ?? setup;
  const fault = quirk === 'always-crash' || poisoned ? 'crash' : key_name;
  if (fault === 'crash') {
    process.stderr.write('last words\n', () => process.kill(process.pid, 'SIGKILL'));
    return;
  }
  if (quirk === 'count') log(`others=${otherAdapters().length}`);
  if (fault === 'spin') {
    log('spin');
    for (;;);
  }
  if (fault === 'starved') starveIfAnotherSpins();
  if (fault === 'slow') await new Promise((done) => setTimeout(done, 3500));
  if (fault === 'wait' || exhausted) return;
  if (fault === 'hang') {
    notePid(spawn('sleep', ['600'], { stdio: 'ignore' }).pid);
    for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  }
  if (fault === 'nonsense') return void channel.write('Segmentation fault?\n');
  if (fault === 'wrong-id') return void send({ id: id + 5, outcome: 'returned' });
  if (fault === 'endless-line') return void channel.write(Buffer.alloc(80 * 1024 * 1024, 'x'));
  if (fault === 'decline' || quirk === 'decline')
    return void send({ id, outcome: 'unsupported', message: 'Not today.' });
  if (fault === 'escape') return void send({ id, outcome: 'failed', message: '\x1b[2J\x1b]0;owned\x07' });
  if (fault === 'noise') {
    await new Promise((done) =>
      process.stdout.write(`{"id":${id},"outcome":"failed"}\n`.repeat(1_000_000), done),
    );
  }
  if (fault === 'poison') poisoned = true;
  await destroyKey(fault === 'mangle' ? 'mangled' : key_name, fault === 'leak');
  send({ id, outcome: 'returned', result: {} });
  if (fault === 'exhaust') exhausted = true;
  if (fault === 'crash-after') setTimeout(segfault, 20);
  if (fault === 'quit-after') setTimeout(() => process.exit(quirk === 'exit-1' ? 1 : 0), 20);
  if (fault === 'corrupt') process.on('exit', segfault);
  if (fault === 'throw-at-exit') process.on('exit', () => process.reallyExit(7));
  if (fault === 'twice') send({ id, outcome: 'failed', message: 'On second thoughts.' });
}

const greeting = {
  protocol: quirk === 'protocol-2' ? 2 : 1,
  library: 'faulty',
  version: '1.2.0',
  operations: ['PsaDestroyKey'],
};
send({ ...greeting, uid: quirk === 'root' ? 0 : process.getuid() });
createInterface({ input: channel })
  .on('line', (line) => void answer(JSON.parse(line)))
  .on('error', () => undefined);
