export const CONFIGURE_STYLE = `
.tabs{display:flex;flex-wrap:wrap;gap:0 1.1rem;margin-bottom:1rem;border-bottom:1px solid var(--line)}
.tabs a{padding:.4rem 0;color:var(--soft);text-decoration:none}
.tabs a:hover,.tabs a[aria-current]{color:var(--link);box-shadow:0 2px var(--link)}
.nowrap{white-space:nowrap}th .help{font-weight:400}
.diff span{display:block}
.editor{white-space:pre;overflow-wrap:normal}
.listing{margin:0;padding-left:3rem;color:var(--soft);font-size:.8rem}
.listing code{white-space:pre-wrap;color:var(--ink)}.listing li{scroll-margin-top:30vh}
.settings{display:grid;grid-template-columns:repeat(auto-fit,minmax(min(100%,24rem),1fr));gap:0 2rem}
.settings .field:has(textarea){grid-column:1/-1}.settings :is(input,textarea){scroll-margin-bottom:6rem}
.sticky{position:sticky;bottom:0;margin:0;padding:.75rem 0;background:var(--card);border-top:1px solid var(--line)}
`;
