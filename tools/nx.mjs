// Runs the workspace's own Nx with plain, unprefixed output, whatever the terminal.
process.env['NX_DEFAULT_OUTPUT_STYLE'] ??= 'stream-without-prefixes';
// Nx turns colour on for its tasks unless it is told not to.
if (!process.stdout.isTTY || process.env['NO_COLOR']) process.env['FORCE_COLOR'] ??= 'false';
await import('nx/bin/nx.js');
