/** Characters that XML 1.0 cannot hold in any spelling. */
// eslint-disable-next-line no-control-regex -- finding them is the point
const FORBIDDEN = /[\u0000-\u0008\u000b\u000c\u000e-\u001f\ufffe\uffff]/g;

export function withoutForbidden(text: string): string {
  return text.toWellFormed().replace(FORBIDDEN, '\ufffd');
}

/** Text that stays text in an XML element or attribute. */
export function escapeXml(text: string): string {
  return withoutForbidden(text).replace(/[&<>"'\t\r\n]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function canBeXml(text: string): boolean {
  return text.search(FORBIDDEN) < 0;
}
