/** A name within a robot's namespace. One that begins with `/` or `~` stays as it is. */
export function inNamespace(namespace: string, name: string): string {
  return namespace === '' || /^[/~]/.test(name) ? name : `${namespace.replace(/\/$/, '')}/${name}`;
}
