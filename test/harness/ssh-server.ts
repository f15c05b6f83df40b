import { execFileSync, spawn } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import type { Env } from './environment';
import { readText, tempDirectory, writeFiles } from './files';
import { findProgram } from './programs';

export interface SshServer {
  /** `ssh://USER@127.0.0.1:PORT`; an absolute path follows it. */
  url: string;
  /** The environment of a client that has the key which may write, the one which may only read, or a foreign one. */
  clientEnv(key?: 'writer' | 'reader' | 'stranger'): Env;
  close(): Promise<void>;
}

/** Runs in place of whatever the reader's key asks for, as a host does for a read-only deploy key. */
const READ_ONLY_SHELL = `case "$SSH_ORIGINAL_COMMAND" in
  git-upload-pack*) eval "$SSH_ORIGINAL_COMMAND" ;;
  *) echo 'ERROR: Permission denied: this key is read-only.' >&2; exit 1 ;;
esac
`;

/** A real sshd on loopback, with keys of its own. Needs `sshd`, `ssh` and `ssh-keygen`. */
export async function startSshServer(): Promise<SshServer> {
  const home = tempDirectory();
  const file = (name: string): string => join(home, name);
  for (const key of ['host', 'writer', 'reader', 'stranger']) {
    execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', file(key)]);
  }
  // Started by root, sshd insists on this directory, which only its service creates.
  if (process.platform === 'linux' && userInfo().uid === 0) mkdirSync('/run/sshd', { recursive: true });

  // Each connection gets its own `sshd -i`, so there is no race for a free port and no daemon to leave behind.
  const server = createServer({ pauseOnConnect: true }, (socket) => {
    const args = ['-i', '-f', file('sshd_config'), '-E', file('sshd.log')];
    spawn(findProgram('sshd') ?? 'sshd', args, { stdio: [socket, socket, 'ignore'] }).on('close', () =>
      socket.destroy(),
    );
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address() as AddressInfo;

  writeFiles(home, {
    'read-only.sh': READ_ONLY_SHELL,
    authorized_keys: `${readText(file('writer.pub'))}command="sh ${file('read-only.sh')}" ${readText(file('reader.pub'))}`,
    known_hosts: `[127.0.0.1]:${port} ${readText(file('host.pub'))}`,
    sshd_config: [
      `HostKey ${file('host')}`,
      `AuthorizedKeysFile ${file('authorized_keys')}`,
      `SetEnv HOME=${home} GIT_CONFIG_NOSYSTEM=1`,
      'KexAlgorithms curve25519-sha256',
      'PasswordAuthentication no',
      'KbdInteractiveAuthentication no',
      'StrictModes no',
      '',
    ].join('\n'),
  });
  const options = `-o IdentitiesOnly=yes -o IdentityAgent=none -o UserKnownHostsFile=${file('known_hosts')}`;
  return {
    url: `ssh://${userInfo().username}@127.0.0.1:${port}`,
    clientEnv: (key = 'writer') => ({ GIT_SSH_COMMAND: `ssh -F /dev/null ${options} -i ${file(key)}` }),
    close: () => new Promise((resolve) => server.close(() => resolve())),
  };
}
