const ENTITIES = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: ' ' }));

/** Publishers' titles come with entities, and with tags for italics and the like. Other markup stays, as text. */
export function withoutFormatting(title: string): string {
  if (!/[<&]/.test(title)) return title;
  return title
    .replace(/<(i|em|sub|sup|scp)>([^<>]*)<\/\1>/gi, '$2')
    .replace(
      /&(?:#x([\da-f]{1,5})|#(\d{1,6})|([a-z]+));/gi,
      (whole, hex?: string, decimal?: string, name?: string) =>
        name === undefined
          ? String.fromCodePoint(hex ? parseInt(hex, 16) : Number(decimal)).toWellFormed()
          : (ENTITIES.get(name.toLowerCase()) ?? whole),
    );
}
