import { createHash, timingSafeEqual } from 'node:crypto';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { InputError } from '../text/diagnostic.js';
import { LOOPBACK, type ServeConsoleOptions } from './options.js';
import { Refusal } from './refusal.js';

export type Role = 'operator' | 'viewer';

const TOKEN = /^[\x21-\x7e]{16,512}$/;

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
const urlOf = (text: string): URL | undefined => (URL.canParse(text) ? new URL(text) : undefined);

function isLoopback(name: string): boolean {
  return name === 'localhost' || name === '::1' || (isIP(name) === 4 && name.startsWith('127.'));
}

function wrongSetting(code: string, message: string): InputError {
  return InputError.at({ file: 'console' }, code, message);
}

function originFrom(text: string): string {
  const url = urlOf(text);
  if (url?.protocol === 'http:' || url?.protocol === 'https:') return url.origin;
  throw wrongSetting('bad-origin', `"${text}" is not an origin. Write it like https://fleet.example.com.`);
}

/** Decides from a request's headers whether it is let in, and as whom. */
export class Gate {
  private readonly tokens: [Buffer, Role][] = [];
  private readonly hosts: Set<string>;
  private readonly origins: Set<string>;

  constructor(options: ServeConsoleOptions) {
    const { listen: address = LOOPBACK, token, readOnlyToken, allowedHosts = [], allowedOrigins = [] } = options;
    if ([token, readOnlyToken].some((each) => each !== undefined && !TOKEN.test(each))) {
      throw wrongSetting(
        'weak-token',
        'A token has 16 to 512 ASCII signs and no space. Make one: openssl rand -hex 16',
      );
    }
    if (token === readOnlyToken && token) throw wrongSetting('same-token', 'The two tokens are equal. Make another.');
    const reach = !isLoopback(address)
      ? `Listening on ${address}`
      : (readOnlyToken && 'A read-only token') || (allowedHosts.length > 0 && 'Allowing another host name');
    if (reach && !token) {
      throw wrongSetting('no-token', `${reach} needs a token, since a caller can move robots. Set MISSIONTREE_TOKEN.`);
    }
    if (token) this.tokens.push([digest(token), 'operator']);
    if (readOnlyToken) this.tokens.push([digest(readOnlyToken), 'viewer']);
    const own = token ? [address, hostname(), `${hostname()}.local`] : [];
    this.hosts = new Set([...own, ...allowedHosts].map((name) => name.toLowerCase()));
    this.origins = new Set(allowedOrigins.map(originFrom));
  }

  /** Another site can point a name of its own at this machine, and its pages would then count as ours. */
  checkHost(host = ''): void {
    const name = /^(?:\[([\da-f:.]+)\]|([^:]+))(?::\d+)?$/.exec(host.toLowerCase())?.slice(1).join('') ?? '';
    if (isLoopback(name) || this.hosts.has(name) || (this.tokens.length > 0 && isIP(name) !== 0)) return;
    throw new Refusal(
      403,
      'foreign-host',
      `This server is not "${host}". If it is, allow that name with --allow-host.`,
    );
  }

  /** Gives the origin if it is another site that may call. A browser names none for a picture, but says it is foreign. */
  checkOrigin(origin: string | undefined, fetchSite: string | undefined, host = ''): string | undefined {
    if (origin !== undefined && this.origins.has(origin)) return origin;
    const isOwn = origin === undefined || urlOf(origin)?.host === host.toLowerCase();
    if (isOwn && fetchSite !== 'cross-site' && fetchSite !== 'same-site') return undefined;
    throw new Refusal(403, 'foreign-origin', 'Pages of another site may not call this server. See --allow-origin.');
  }

  roleOf(authorization = ''): Role {
    if (this.tokens.length === 0) return 'operator';
    const given = digest(/^Bearer +(\S+)$/i.exec(authorization)?.[1] ?? '');
    const [, role] = this.tokens.find(([known]) => timingSafeEqual(known, given)) ?? [];
    if (role) return role;
    throw new Refusal(
      401,
      'no-access',
      'The token is missing or wrong. Set MISSIONTREE_TOKEN, or send "Authorization: Bearer TOKEN".',
    );
  }
}
