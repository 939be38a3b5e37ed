/** A class like one that rclnodejs has generated, with other static members. The original stays as others know it. */
export function withStatics<Class extends new () => object>(Generated: Class, statics: Partial<Class>): Class {
  const Subclass = class extends (Generated as new () => object) {};
  for (const [name, value] of Object.entries(statics)) Object.defineProperty(Subclass, name, { value });
  return Subclass as Class;
}
