// Lays out document.json. Its strings are placed as text, and never read as markup.
#let report = json("document.json")
#let (ink, grey, rule) = (rgb("#1d2733"), rgb("#5b6773"), 0.5pt + rgb("#dde2e7"))
#let tones = (good: rgb("#1b7340"), bad: rgb("#b3261e"), warning: rgb("#b86200"))
#let quiet(body) = text(fill: grey, size: 0.9em, body)

#set document(title: report.title, date: none)
#set text(font: report.fonts, size: 8.5pt, fill: ink, lang: "en")
#set par(spacing: 1em)
#set page(
  paper: report.paper,
  margin: (x: 18mm, top: 18mm, bottom: 20mm),
  footer: context quiet(grid(
    columns: (1fr, auto, auto),
    gutter: 1.5em,
    report.short_title,
    text(fill: tones.warning, report.caution),
    [Page #counter(page).display("1 of 1", both: true)],
  )),
)
#show heading.where(level: 1): it => block(
  width: 100%, above: 1.9em, below: 0.9em, inset: (bottom: 4pt), stroke: (bottom: 1pt + ink), sticky: true,
  text(size: 11.5pt, it.body),
)
#show heading.where(level: 2): it => block(above: 1.5em, below: 0.8em, sticky: true, text(size: 9.5pt, it.body))
#set table(stroke: (x, y) => (bottom: rule), inset: (x: 4pt, y: 3.5pt))

#let shown(cell) = if type(cell) == str { cell } else if "tone" in cell {
  text(fill: tones.at(cell.tone), weight: "bold", cell.text)
} else { cell.text }

#let tabulated(part) = {
  let count = part.header.len()
  let cells = part.rows.map(row => if row.len() == 1 {
    table.cell(colspan: count, fill: rgb("#f2f4f7"), strong(row.first()))
  } else { row.map(shown) })
  set text(size: if part.dense or count > 8 { 7.3pt } else { 8.2pt })
  set table(inset: (x: 4pt, y: 2.6pt)) if part.dense
  block(breakable: part.rows.len() > if part.dense { 36 } else { 14 }, table(
    columns: part.widths.map(width => width * 1fr),
    align: (x, y) => (if x in part.words { left } else { right }) + if y == 0 { bottom } else { top },
    table.header(..part.header.map(title => text(fill: grey, title))),
    ..cells.flatten(),
  ))
}

// Each group of rows stays on one page.
#let ruled(part) = {
  let cells = ()
  let first = 0
  for size in part.groups {
    for (offset, row) in part.rows.slice(first, first + size).enumerate() {
      for (x, cell) in row.enumerate() {
        if x not in part.spanning { cells.push(shown(cell)) }
        else if offset == 0 { cells.push(table.cell(rowspan: size, breakable: size > 12, shown(cell))) }
      }
    }
    first += size
  }
  set text(size: 6.6pt)
  set par(leading: 0.45em)
  table(
    columns: part.widths.map(width => width * 1fr), stroke: 0.4pt + rgb("#9aa5b1"), inset: (x: 2.5pt, y: 3pt),
    align: (x, y) => (if x in part.words { left } else { right }) + if y == 0 { bottom } else { top },
    fill: (x, y) => if y == 0 { rgb("#e8ecf0") },
    table.header(..part.header.map(strong)),
    ..cells,
  )
}

#let boxed(entry) = {
  let fill = (heading: ink, result: rgb("#e8ecf0")).at(entry.role, default: none)
  let body = shown(entry.value)
  table.cell(colspan: entry.span, fill: fill, align: if entry.role == "signature" { top } else { horizon }, {
    if entry.role == "heading" { text(fill: white, strong(body)) }
    else if entry.role == "title" { text(size: 1.5em, strong(body)) }
    else if entry.role == "signature" { block(height: 3.6em, text(fill: grey, body)) }
    else if entry.line != none { par(hanging-indent: 1.7em, box(width: 1.7em, text(fill: grey, str(entry.line))) + body) }
    else if body == "" { hide[X] } else { body }
  })
}

#let form(panels, size) = {
  set text(size: size)
  set par(leading: 0.45em)
  stack(..panels.map(panel => table(
    columns: panel.widths.map(width => width * 1fr), stroke: 0.4pt + rgb("#9aa5b1"), inset: (x: 3pt, y: 0.38em),
    ..panel.boxes.map(boxed),
  )))
}

#let placed(part) = {
  if part.kind == "Heading" { heading(level: part.level - 1, part.text) }
  if part.kind == "Paragraph" { block(sticky: part.leads, if part.quiet { quiet(part.text) } else { part.text }) }
  if part.kind == "Bullets" { list(spacing: 0.9em, ..part.lines) }
  if part.kind == "Notice" {
    let tone = tones.at(part.tone)
    block(width: 100%, fill: tone.lighten(93%), stroke: (left: 3pt + tone), inset: 8pt, {
      par(text(size: if part.tone == "warning" { 1em } else { 1.25em }, strong(part.title)))
      part.lines.map(par).join()
    })
  }
  if part.kind == "Tiles" {
    grid(
      columns: part.tiles.map(_ => 1fr), gutter: 5pt, stroke: rule, inset: 6pt,
      ..part.tiles.map(((value, words)) => [#text(size: 1.2em, strong(value)) \ #quiet(words)]),
    )
  }
  if part.kind == "Facts" {
    let cells = part.rows.map(((label, words)) => (text(fill: grey, label), words))
    block(breakable: part.rows.len() > 8, table(columns: (38mm, 1fr), ..cells.flatten()))
  }
  if part.kind == "Table" { if part.groups == () { tabulated(part) } else { ruled(part) } }
  if part.kind == "Picture" {
    block(breakable: false, {
      align(center, image(part.file, alt: part.label, ..if part.tall { (height: 205mm) } else { (width: 100%) }))
      quiet(part.caption)
    })
  }
}

// A form that is too long for its page, in spite of the size that was chosen for it, is scaled down.
#let form-page(part) = page(margin: (x: 14mm, top: 12mm, bottom: 16mm), layout(room => {
  let whole = block(width: room.width, breakable: false, form(part.panels, part.size * 1pt))
  let height = measure(whole).height
  if height <= room.height { whole } else { scale(room.height / height * 99%, origin: top + left, reflow: true, whole) }
}))

#let document-pages(part) = {
  set page(flipped: true, margin: (x: 10mm, top: 12mm, bottom: 16mm)) if part.is_landscape
  pagebreak(weak: true)
  par(text(size: 16pt, weight: "bold", part.title))
  part.blocks.map(placed).join()
  v(1em)
  quiet(part.footer)
}

#for part in report.parts {
  if "panels" in part { form-page(part) } else { document-pages(part) }
}
