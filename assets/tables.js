// Long tables: their cells, sorting and filter. And the CSV of a long table or a figure.
(function () {
  const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
  const numbers = new Intl.NumberFormat("en", { maximumSignificantDigits: 8, signDisplay: "negative" });
  const words = new Intl.Collator("en", { numeric: true });

  // As `render.cell_text` spells the cells of a short table.
  function cellText(value) {
    if (typeof value === "boolean") return value ? "yes" : "no";
    if (typeof value !== "number") return value ?? "–";
    if (value === 0 || Math.abs(value) >= 1e-3) return numbers.format(value).replace("-", "−");
    const [mantissa, exponent] = value.toExponential(1).split("e-");
    return `${mantissa.replace("-", "−")} × 10⁻${exponent.replace(/\d/g, (digit) => SUPERSCRIPTS[digit])}`;
  }

  // The number that a cell such as "1,250 ft" or "under 4.4 × 10⁻³" holds, or NaN.
  function numberIn(cell) {
    if (typeof cell !== "string") return cell ?? NaN;
    const plain = cell.replace(/[⁰¹²³⁴-⁹]/g, (digit) => SUPERSCRIPTS.indexOf(digit)).replace(/[,<>≤≥]/g, "");
    return parseFloat(plain.replace(/ × 10⁻/, "e-").replace(/\b10⁻/, "1e-").replace("−", "-").replace(/^(under|over|about|at \w+) /, ""));
  }

  function compareCells(one, other) {
    const [first, second] = [numberIn(one), numberIn(other)];
    return Number.isNaN(first) - Number.isNaN(second) || first - second || words.compare(one ?? "", other ?? "");
  }

  window.dashAgGridFunctions = { cellText, compareCells };

  const gridOf = (card) => window.dash_ag_grid.getApi(JSON.parse(card.querySelector(".grid").id));

  document.addEventListener("input", ({ target }) => {
    if (target.closest(".row-filter")) gridOf(target.closest(".card")).setGridOption("quickFilterText", target.value);
  });

  // Every row, whatever the filter.
  function gridRows(card) {
    const grid = gridOf(card);
    const columns = grid.getGridOption("columnDefs");
    const rows = grid.getGridOption("rowData").map((row) => columns.map(({ field }) => row[field]));
    return [columns.map(({ headerName }) => headerName), ...rows];
  }

  // plotly's text is HTML. A parsed document runs no script and fetches nothing.
  function plainText(markup) {
    if (typeof markup !== "string" || !/[<&]/.test(markup)) return markup;
    return new DOMParser().parseFromString(markup.replace(/<br ?\/?>/g, " "), "text/html").body.textContent;
  }

  const isList = (value) => Array.isArray(value) || ArrayBuffer.isView(value);

  function axisTitle(layout, trace, letter) {
    if (trace.r) return { x: "direction (deg)", y: "share (%)" }[letter];
    const axis = trace.scene ? layout[trace.scene][`${letter}axis`] : layout[trace[`${letter}axis`]?.replace(letter, `${letter}axis`)];
    const title = (axis ?? trace.colorbar)?.title?.text;
    return !title || title.startsWith("Click to enter") ? letter : title;
  }

  // One record for each point of a trace, by column title.
  function points(layout, trace, drawn) {
    const [xTitle, yTitle, zTitle] = ["x", "y", "z"].map((letter) => axisTitle(layout, trace, letter));
    const x = trace.x ?? trace.theta, y = trace.y ?? trace.r;
    if (trace.type === "histogram") return drawn.map(({ x, y }) => ({ [xTitle]: x, [yTitle]: y }));
    if (isList(trace.z?.[0])) {
      const at = (values, row, column, index) => (isList(values?.[0]) ? values[row][column] : (values?.[index] ?? index));
      return trace.z.flatMap((line, j) => Array.from(line, (z, i) => ({ [xTitle]: at(x, j, i, i), [yTitle]: at(y, j, i, j), [zTitle]: z })));
    }
    return Array.from(x ?? y ?? [], (_, i) => {
      const point = { [xTitle]: x?.[i] ?? drawn[i]?.x, [yTitle]: y?.[i] };
      if (trace.z) point[zTitle] = trace.z[i];
      for (const [title, bars] of [[xTitle, trace.error_x], [yTitle, trace.error_y]]) {
        if (!bars?.array) continue;
        point[`${title}, low`] = point[title] - (bars.arrayminus ?? bars.array)[i];
        point[`${title}, high`] = point[title] + bars.array[i];
      }
      if (trace.base !== undefined && trace.base !== null) point["bar starts at"] = isList(trace.base) ? trace.base[i] : trace.base;
      const label = [trace.text, trace.hovertext].find(isList);
      return label ? { ...point, label: label[i] } : point;
    });
  }

  function figureRows(plot) {
    const records = plot._fullData.flatMap((trace, index) =>
      points(plot._fullLayout, trace, plot.calcdata[index]).map((point) => ({ series: trace.name, ...point })),
    );
    const columns = [...new Set(records.flatMap(Object.keys))];
    return [columns, ...records.map((record) => columns.map((column) => record[column]))].map((row) => row.map(plainText));
  }

  // Text that a spreadsheet would take for a formula stays text.
  function csvCell(value) {
    let text = value === undefined || value === null || Number.isNaN(value) ? "" : String(value);
    if (typeof value === "string" && /^\s*[=+\-@\t\r]/.test(text) && Number.isNaN(Number(text))) text = `'${text}`;
    return /[",\n\r]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("button[data-csv]");
    if (!button) return;
    const card = button.closest(".card");
    const plot = card.querySelector(".js-plotly-plot");
    const text = (plot ? figureRows(plot) : gridRows(card)).map((row) => row.map(csvCell).join(",")).join("\r\n");
    const href = URL.createObjectURL(new Blob(["\ufeff", text], { type: "text/csv" }));
    Object.assign(document.createElement("a"), { href, download: `${button.dataset.csv}.csv` }).click();
  });
})();
