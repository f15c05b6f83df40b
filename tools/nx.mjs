// Runs the workspace's own Nx with plain, unprefixed output, whatever the terminal.
process.env['NX_DEFAULT_OUTPUT_STYLE'] ??= 'stream-without-prefixes';
await import('nx/bin/nx.js');
