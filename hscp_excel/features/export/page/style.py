"""The page's style sheet: one column on a phone, two on a desk or on paper."""

from hscp_excel.sheets.styles import GREY, NAVY, RULE

STYLE = (
    f":root{{--navy:{NAVY};--grey:{GREY};--rule:{RULE}}}"
    + """
*{box-sizing:border-box}
html{color-scheme:only light;-webkit-text-size-adjust:100%}
body{font:16px/1.4 system-ui,"Segoe UI",Roboto,Arial,sans-serif;color:#1b1f24;background:#fff;
 max-width:62rem;margin:0 auto;padding:12px;overflow-wrap:anywhere}
h1,h2,h3{color:var(--navy);line-height:1.2;break-after:avoid}
h1{font-size:1.6em;margin:.2em 0}
h2{font-size:1.2em;margin:1.5em 0 .6em;padding-bottom:.25em;border-bottom:2px solid var(--navy)}
h2 a{float:right;font-size:.75em;font-weight:400}
[dir=rtl] h2 a{float:left}
h3{font-size:1em;margin:.9em 0 .4em}
p{margin:.45em 0}
a{color:#0b5cad}
small,figcaption,.note{color:var(--grey);font-size:.85em}
.warning{background:#fff1cc;color:#663c00;padding:.5em .7em;border-radius:6px;font-size:.9em}
nav{display:flex;flex-wrap:wrap;gap:6px;margin:.8em 0}
nav a{padding:10px 12px;border:1px solid var(--rule);border-radius:6px;text-decoration:none}
.figures{display:grid;grid-template-columns:repeat(auto-fit,minmax(8.5em,1fr));gap:8px;margin:.8em 0}
.figures div{border:1px solid var(--rule);border-radius:6px;padding:.5em .7em;font-size:.9em}
.figures b{display:block;font-size:1.7em;line-height:1.2;color:var(--navy)}
table{width:100%;border-collapse:collapse;font-size:.9em}
th,td{padding:.25em .3em;text-align:end;vertical-align:top;border-top:1px solid var(--rule)}
th{color:var(--grey);font-weight:600;border-top:0}
th:first-child,td:first-child{text-align:start;padding-inline-start:0}
th:last-child,td:last-child{padding-inline-end:0}
th+th,td+td{overflow-wrap:normal;font-variant-numeric:tabular-nums}
td:first-child{min-width:4.5em}
td small{display:block}
.wide{overflow-x:auto;margin-bottom:12px}
article{border:1px solid var(--rule);border-radius:6px;padding:.4em .7em;margin-bottom:8px}
article p{margin:.15em 0}
article td+td,.number{white-space:nowrap}
b.good{color:#14532d}b.warning{padding:0;background:none;font-size:1em}b.bad{color:#8a1c12}
article td:first-child{width:100%}
article td+td{padding-inline-start:.7em}
.packs{min-width:5.8em;color:var(--grey)}
article,figure,tr,.figures div{break-inside:avoid}
figure{margin:0 0 8px;max-width:420px}
figure>svg{direction:ltr;display:block;width:100%;height:auto;border:1px solid var(--rule);border-radius:6px}
svg text{font:11px Arial,Roboto,sans-serif;fill:#1b1f24;stroke:#fff;stroke-width:3px;
 stroke-linejoin:round;paint-order:stroke}
figcaption{margin-top:4px}
.key{display:flex;flex-wrap:wrap;gap:0 1em;color:#1b1f24}
.key svg{width:1em;height:1em;margin-inline-end:.25em;vertical-align:-.12em}
footer{margin-top:2em;border-top:1px solid var(--rule)}
@media screen and (max-width:480px){.wide tr>:nth-child(3){display:none}}
@media (min-width:700px),print{.columns{columns:2;column-gap:20px}.columns>h3:first-child{margin-top:0}}
@media print{body{font-size:9.5pt;max-width:none;padding:0}nav,h2 a{display:none}figure{max-width:78mm}}
"""
)


def page_margins(stamp: str) -> str:
    """Puts the stamp on every printed page. It is escaped whole, since it holds the user's text."""
    text = "".join(c if c.isalnum() else f"\\{ord(c):06x}" for c in stamp)
    small = "font:7.5pt Arial,sans-serif;color:#555"
    return (
        f'@page{{margin:14mm 12mm 16mm;@bottom-left{{content:"{text}";{small}}}'
        f'@bottom-right{{content:counter(page) "/" counter(pages);{small};width:16mm}}}}'
    )
