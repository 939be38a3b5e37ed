import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launchChromium } from './chromium.js';

export const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };

/** Starts Chromium for a file's tests. It gives `open`, for a page on which any error or alert fails the test. */
export function useBrowser() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  return async function open(url: string, { timeoutMs = 30_000, ...options } = {}) {
    const page = await browser.newPage({ viewport: { width: 1400, height: 900 }, ...options });
    page.setDefaultTimeout(timeoutMs);
    const surprises = [];
    /** What the page has asked, and how its questions are answered. */
    const person = { asked: [], agrees: true };
    page.on('pageerror', (error) => surprises.push(error.stack));
    page.on('console', (message) => /Content Security Policy/.test(message.text()) && surprises.push(message.text()));
    page.on('response', (response) => response.status() === 500 && surprises.push(response.url()));
    page.on('dialog', (dialog) => {
      if (dialog.type() === 'alert') surprises.push(dialog.message());
      person.asked.push(dialog.message() || dialog.type());
      return person.agrees ? dialog.accept() : dialog.dismiss();
    });
    onTestFinished(async () => {
      await page.close();
      expect(surprises).toEqual([]);
    });
    await page.goto(url);
    const named = (role: string, name: string | RegExp) => page.getByRole(role, { name, exact: true }).first();
    const field = (label: string) => page.getByLabel(label, { exact: true });
    return {
      ...{ page, person, named, field },
      press: (name: string) => named('button', name).click(),
      go: (name: string) => page.getByRole('navigation').getByRole('link', { name }).click(),
      sees: (text: string | RegExp) => page.getByText(text).filter({ visible: true }).first().waitFor(),
      node: (label: string) => named('treeitem', label).waitFor(),
      choose: (name: string) => named('treeitem', new RegExp(`^${name},`)).click(),
      async keys(...names: string[]) {
        for (const name of names) await page.keyboard.press(name);
      },
      /** The editor's text, as far as it is in view. */
      xml: async () => (await page.locator('.cm-line').allTextContents()).join('\n'),
    };
  };
}

export const eventually = (read: () => unknown) => expect.poll(read, { timeout: 30_000 });
