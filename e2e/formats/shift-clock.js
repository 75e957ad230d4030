// Loaded before the built command. It shifts `Date` itself, as libraries read the time there.

const shift = Number(process.env.TEST_CLOCK_SHIFT);
const realNow = Date.now;

Date.now = () => realNow() + shift;
globalThis.Date = new Proxy(Date, {
  construct: (target, given, subclass) =>
    Reflect.construct(target, given.length > 0 ? given : [Date.now()], subclass),
});
