import type { SiteInfo, TopicName, Topics } from '../protocol.js';

/** The latest value of each topic that the page follows. */
export type Live = { readonly [Name in TopicName]?: Topics[Name] | null };

/** An address of the console, `#/PAGE/SUBJECT?QUERY`. */
export interface Address {
  readonly page: string;
  readonly subject?: string;
  readonly query: Readonly<Record<string, string>>;
}

/** What every page is given. */
export interface PageProps {
  readonly site: SiteInfo;
  readonly live: Live;
  readonly address: Address;
}

export function readAddress(): Address {
  const [, page = '', subject = '', query = ''] = /^#\/([^/?]*)\/?([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  return {
    page,
    // Unlike decodeURIComponent, this takes a stray percent sign.
    subject: new URLSearchParams(`s=${subject}`).get('s') || undefined,
    query: Object.fromEntries(new URLSearchParams(query)),
  };
}

export function linkTo(page: string, subject?: string, query: Address['query'] = {}): string {
  const search = String(new URLSearchParams(Object.entries(query).filter(([, value]) => value !== '')));
  return `#/${page}${subject ? `/${encodeURIComponent(subject)}` : ''}${search && `?${search}`}`;
}
