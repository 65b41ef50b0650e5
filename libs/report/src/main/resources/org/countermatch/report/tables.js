// @ts-check
// Lets a reader sort and search the tables of panels. Without it they are still whole.
for (const figure of document.querySelectorAll(".searchable")) {
  const body = /** @type {HTMLTableSectionElement} */ (figure.querySelector("tbody"));
  const rows = [...body.rows];
  const search = document.createElement("input");
  search.type = "search";
  search.ariaLabel = search.placeholder = "Find an analyte";
  search.addEventListener("input", () => {
    const wanted = search.value.trim().toLowerCase();
    rows.forEach((row) => (row.hidden = !row.cells[0].textContent?.toLowerCase().includes(wanted)));
  });
  figure.prepend(search);

  const headers = [...figure.querySelectorAll("thead th")];
  const names = new Intl.Collator("en", { numeric: true });
  headers.forEach((header, column) => {
    const button = document.createElement("button");
    button.append(...header.childNodes);
    header.append(button);
    button.addEventListener("click", () => {
      const sign = header.ariaSort === "ascending" ? -1 : 1;
      headers.forEach((other) => (other.ariaSort = null));
      header.ariaSort = sign > 0 ? "ascending" : "descending";
      const keyed = rows.map((row) => {
        const text = row.cells[column].textContent ?? "";
        return { row, text, number: column > 0 ? parseFloat(text.replace(/[<>,]/g, "")) : NaN };
      });
      // A cell with no number goes last either way.
      keyed.sort(
        (a, b) =>
          Number(isNaN(a.number)) - Number(isNaN(b.number)) ||
          sign * (isNaN(a.number) ? names.compare(a.text, b.text) : a.number - b.number),
      );
      body.replaceChildren();
      keyed.forEach(({ row }) => body.append(row));
    });
  });
}
