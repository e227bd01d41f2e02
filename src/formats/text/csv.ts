// Writing CSV that other programs read back as it was meant.

/** A name as a cell. A spreadsheet would run one that starts like a formula, so that gets an apostrophe. */
export function csvText(name: string): string {
  const inert = /^\s*[=+@-]|^[\t\r]/.test(name) && !/^-\d+$/.test(name) ? `'${name}` : name;
  return /[",;\t\r\n#]|^\s|\s$/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
