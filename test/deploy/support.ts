import { execFileSync } from 'node:child_process';
import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { request } from 'node:http';
import { createServer } from 'node:https';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';

export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'hub-test-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** What `run` prints. */
export async function printed(run) {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  try {
    await run();
    return log.mock.calls.join('\n');
  } finally {
    log.mockRestore();
  }
}

export const openssl = (args, input) => execFileSync('openssl', args, { input, stdio: 'pipe' }).toString();

/** A new root, as `root.pem` in `folder`, that can issue certificates for servers. */
export function authority(folder, subject = '/O=Test Authority/CN=Test Root', flags = []) {
  const make = (name, more) => {
    const [key, cert] = [join(folder, `${name}.key`), join(folder, `${name}.pem`)];
    const curve = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256'];
    openssl(['req', '-x509', ...curve, '-nodes', '-days', '2', '-keyout', key, '-out', cert, ...more]);
    return { key: readFileSync(key), cert: readFileSync(cert), path: cert };
  };
  const { cert, path } = make('root', ['-utf8', '-multivalue-rdn', '-subj', subject, ...flags]);
  const signing = ['-CA', path, '-CAkey', join(folder, 'root.key'), '-addext', 'basicConstraints=CA:FALSE'];
  return {
    path,
    root: new X509Certificate(cert),
    issue: (name = 'IP:127.0.0.1') =>
      make('server', ['-subj', '/CN=hub', '-addext', `subjectAltName=${name}`, ...signing]),
  };
}

/**
 * A TLS server on loopback before a hub, as Cloudflare's edge is. `edge.meddle(request)` may change a request, or
 * return a status to answer with in the hub's place.
 */
export async function startEdge(hubUrl, tls) {
  const { hostname: host, port } = new URL(hubUrl);
  const sockets = new Set();
  const server = createServer(tls, (incoming, response) => {
    edge.requests.push(incoming);
    const status = edge.meddle?.(incoming);
    if (status) return void response.writeHead(status).end('<html>');
    const { method, url: path, headers } = incoming;
    const onward = request({ host, port, method, path, headers, agent: false }, (reply) =>
      reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
    );
    incoming.pipe(onward.on('error', () => response.destroy()));
  });
  server.on('upgrade', (incoming, socket) => {
    edge.requests.push(incoming);
    const status = edge.meddle?.(incoming);
    if (status) return void socket.end(`HTTP/1.1 ${status} No\r\nContent-Length: 0\r\n\r\n`);
    const headers = Object.entries(incoming.headers).map(([name, value]) => `${name}: ${value}\r\n`);
    const onward = connect(port, host).on('error', () => socket.destroy());
    onward.write(`GET ${incoming.url} HTTP/1.1\r\n${headers.join('')}\r\n`);
    socket
      .on('close', () => onward.destroy())
      .on('end', () => socket.end())
      .pipe(onward)
      .pipe(socket);
  });
  server.on('secureConnection', (socket) => {
    sockets.add(socket.on('error', () => {}).on('close', () => sockets.delete(socket)));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const edge = {
    url: `https://127.0.0.1:${server.address().port}`,
    requests: [],
    sockets,
    meddle: undefined,
    close() {
      for (const socket of sockets) socket.destroy();
      server.close();
    },
  };
  onTestFinished(edge.close);
  return edge;
}
