/** They stay apart for most kinds of colour blindness. */
export const COLOURS = [
  '#0072b2',
  '#d55e00',
  '#009e73',
  '#cc79a7',
  '#e69f00',
  '#56b4e9',
  '#222222',
  '#8a8a8a',
];

export const STYLE = `
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff; max-width: 1080px; margin: 0 auto; padding: 12px 16px 48px; overflow-wrap: anywhere; }
h1 { margin-bottom: 4px; }
h2 { margin-top: 44px; border-bottom: 2px solid #222; }
h3 { margin: 30px 0 4px; }
p { margin: 4px 0 10px; }
a { color: #005a8c; }
nav a { margin-right: 10px; white-space: nowrap; }
.quiet, figcaption { color: #595959; }
.failed { color: #b00020; font-weight: 600; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { padding: 4px 8px; border-bottom: 1px solid #ddd; text-align: right; white-space: nowrap; vertical-align: top; }
th:first-child, td:first-child, th:last-child, td:last-child { text-align: left; }
td:last-child { white-space: normal; min-width: 240px; width: 45%; }
.figures { display: flex; flex-wrap: wrap; gap: 8px 16px; align-items: flex-end; margin-top: 12px; }
figure { margin: 0; max-width: 100%; }
figcaption { font-size: 13px; max-width: 256px; }
svg { max-width: 100%; height: auto; }
`;
