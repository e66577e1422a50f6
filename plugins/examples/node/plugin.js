// An xxacf plugin for Node.js 18 or later that needs no packages: it speaks
// plugins/proto/v1/plugin.proto over node:http2. It offers the predicate
// email-domain and the fake-value generator ticket.
'use strict';
const { createHash } = require('node:crypto');
const http2 = require('node:http2');
const net = require('node:net');
const path = require('node:path');

// Protocol buffers. A message is a list of [field number, value] pairs.

function varint(n) {
  const bytes = [];
  for (; n > 127; n >>>= 7) bytes.push((n & 127) | 128);
  return Buffer.from([...bytes, n]);
}

function encode(fields) {
  return Buffer.concat(fields.flatMap(([number, value]) => {
    if (typeof value === 'number') return [varint(number << 3), varint(value)];
    const bytes = Array.isArray(value) ? encode(value) : Buffer.from(value);
    return [varint((number << 3) | 2), varint(bytes.length), bytes];
  }));
}

// decode maps each field number to its values: BigInts or Buffers.
function decode(buffer = Buffer.alloc(0)) {
  const fields = {};
  let at = 0;
  const readVarint = () => {
    for (let n = 0n, shift = 0n; ; shift += 7n) {
      const byte = buffer.readUInt8(at++);
      n |= BigInt(byte & 127) << shift;
      if (byte < 128) return n;
    }
  };
  while (at < buffer.length) {
    const tag = Number(readVarint());
    const size = { 1: 8, 5: 4 }[tag & 7] ?? readVarint();
    (fields[tag >> 3] ??= []).push((tag & 7) === 0 ? size : buffer.subarray(at, (at += Number(size))));
  }
  return fields;
}

const text = (message, number) => String(message[number]?.[0] ?? '');

// What the plugin offers.

const [TRUE, FALSE] = [1, 2];

const methods = {
  '/xxacf.plugin.v1.Plugin/Describe': () => [
    [1, [
      [1, 'email-domain'],
      [2, "the subject's e-mail address is in one of the domains"],
      [3, [[1, 'domain'], [2, 'such as example.org'], [3, 1], [4, 1]]], // required, repeated
      [4, 'subject.email'], // needs
      [9, 1], // stable
    ]],
    [3, [[1, 'ticket'], [2, 'a number like T-004217']]],
  ],

  '/xxacf.plugin.v1.Plugin/Evaluate': (request) => {
    const use = decode(request[1]?.[0]);
    if (text(use, 1) !== 'email-domain') throw new Error('no such predicate');
    const email = JSON.parse(text(request, 2))['subject.email'];
    if (typeof email !== 'string' || !email.includes('@')) throw new Error('subject.email is not an address');
    const domains = (use[2] ?? []).map((argument) => text(decode(argument), 2).trim().toLowerCase());
    return [[1, domains.includes(email.split('@').pop().trim().toLowerCase()) ? TRUE : FALSE]];
  },

  '/xxacf.plugin.v1.Plugin/Generate': (request) => {
    if (text(request, 1) !== 'ticket') throw new Error('no such generator');
    const hash = createHash('sha256').update(`${text(request, 5)}/${text(request, 6)}`).digest(); // seed, attempt
    return [[1, `T-${String(hash.readUInt32BE() % 1e6).padStart(6, '0')}`]];
  },

  '/plugin.GRPCController/Shutdown': () => process.exit(0),
};

// gRPC: one length-prefixed message each way, and the status in the trailers.

const [OK, UNKNOWN, UNIMPLEMENTED] = [0, 2, 12];

function reply(stream, status, message, body) {
  if (stream.destroyed) return;
  stream.respond({ ':status': 200, 'content-type': 'application/grpc' }, { waitForTrailers: true });
  stream.on('wantTrailers', () => stream.sendTrailers({ 'grpc-status': status, 'grpc-message': encodeURIComponent(message) }));
  stream.end(body);
}

// A call that carries a document can be 256 MiB, and Node allows a connection 10 MB by default.
// With @grpc/grpc-js, whose default is 4 MiB for a message, write:
//   new grpc.Server({ 'grpc.max_receive_message_length': 256 * 1024 * 1024 })
const limits = { maxSessionMemory: 1024 }; // in MB, for all calls under way

const server = http2.createServer(limits).on('stream', (stream, headers) => {
  const method = methods[headers[':path']];
  const chunks = [];
  stream.on('error', () => {}); // The host cancels calls that are late.
  if (!method) return reply(stream, UNIMPLEMENTED, 'not implemented');
  stream.on('data', (chunk) => chunks.push(chunk)).on('end', () => {
    try {
      const answer = encode(method(decode(Buffer.concat(chunks).subarray(5))));
      const prefix = Buffer.alloc(5);
      prefix.writeUInt32BE(answer.length, 1);
      reply(stream, OK, '', Buffer.concat([prefix, answer]));
    } catch (error) {
      reply(stream, UNKNOWN, error.message);
    }
  });
});

// The handshake.

if (process.env.XXACF_PLUGIN !== 'xxacf') {
  console.error(`this is an xxacf plugin; try: xxacf plugin inspect node ${process.argv[1]}`);
  process.exit(2);
}
if (process.platform === 'win32') {
  server.listen(0, '127.0.0.1', () => console.log(`1|1|tcp|127.0.0.1:${server.address().port}|grpc`));
} else {
  const socket = path.join(process.env.PLUGIN_UNIX_SOCKET_DIR, 'plugin.sock');
  server.listen(socket, () => console.log(`1|1|unix|${socket}|grpc`));
  const lifeline = new net.Socket({ fd: Number(process.env.XXACF_LIFELINE_FD), writable: false });
  lifeline.on('close', () => process.exit(0)).resume();
}
