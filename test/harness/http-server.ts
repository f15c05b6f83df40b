import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';

export interface SeenRequest {
  method: string;
  path: string;
  headers: IncomingMessage['headers'];
  body: string;
}

export type Responder = (request: SeenRequest, response: ServerResponse) => unknown;

export interface HttpServer {
  url: string;
  /** `127.0.0.1:port`, as auth.json names it. */
  host: string;
  requests: SeenRequest[];
  /** May be replaced while the server runs. */
  respond: Responder;
  close(): Promise<void>;
}

/** A server on loopback that remembers what it was asked. */
export async function startHttpServer(respond: Responder): Promise<HttpServer> {
  const listener = createServer(async (incoming, response) => {
    const body = Buffer.concat(await incoming.toArray()).toString();
    const request = { method: incoming.method!, path: incoming.url!, headers: incoming.headers, body };
    server.requests.push(request);
    server.respond(request, response);
  });
  await new Promise<void>((resolve) => listener.listen(0, '127.0.0.1', resolve));
  const host = `127.0.0.1:${(listener.address() as AddressInfo).port}`;
  const server: HttpServer = {
    url: `http://${host}`,
    host,
    requests: [],
    respond,
    close: () => new Promise((resolve) => listener.close(() => resolve()).closeAllConnections()),
  };
  return server;
}

/** Answers with the files of a directory, with ETags. */
export function staticFiles(directory: string): Responder {
  return ({ path, headers }, response) => {
    const file = join(directory, new URL(path, 'http://localhost').pathname);
    if (!existsSync(file)) return response.writeHead(404).end();
    const content = readFileSync(file);
    const etag = `"${createHash('sha1').update(content).digest('hex')}"`;
    return headers['if-none-match'] === etag
      ? response.writeHead(304).end()
      : response.writeHead(200, { etag }).end(content);
  };
}
