# For `npm start`. npm passes a signal on to its shell only, so Node has to take the shell's place.
# A plain `exec` would not run on Windows, where reading this file fails and Node is started as usual.
node() {
  exec node "$@"
}
