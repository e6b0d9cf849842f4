// Rows in the forms that spreadsheets read. Each cell states its type, so SEPT2 is no date and =1+1 no formula.
import { zipped } from "./zip.js";

const OPEN_XML = "http://schemas.openxmlformats.org";
const SHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml";
const LONGEST_CELL = 32767;

function escapedMarkup(text) {
  return text.replace(/[&<>"]/g, (sign) => ({ "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" })[sign]);
}

function columnLetters(at) {
  return (at >= 26 ? columnLetters(Math.floor(at / 26) - 1) : "") + String.fromCharCode(65 + (at % 26));
}

function sheetCell(value, place, heading) {
  if (value === null || value === "") return "";
  if (typeof value === "number") return `<c r="${place}"><v>${value}</v></c>`;
  if (typeof value === "boolean") return `<c r="${place}" t="b"><v>${Number(value)}</v></c>`;
  // XML has no control characters. A workbook writes them as _x0001_, and so must escape text that looks like that.
  const coded = (sign) => `_x${sign.charCodeAt(0).toString(16).padStart(4, "0")}_`;
  const text = value.slice(0, LONGEST_CELL).replace(/_(?=x[\da-fA-F]{4}_)|[^\t\n -\ufffd]/g, coded);
  const content = `<is><t xml:space="preserve">${escapedMarkup(text)}</t></is>`;
  return `<c r="${place}" t="inlineStr" s="${heading ? 2 : 1}">${content}</c>`;
}

function worksheet(rows) {
  const lines = rows.map((cells, row) => {
    const written = cells.map((value, at) => sheetCell(value, columnLetters(at) + (row + 1), row === 0));
    return `<row r="${row + 1}">${written.join("")}</row>`;
  });
  return `<worksheet xmlns="${OPEN_XML}/spreadsheetml/2006/main">
<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" state="frozen"/></sheetView></sheetViews>
<cols><col min="1" max="${rows[0].length}" width="18" customWidth="1"/></cols>
<sheetData>${lines.join("")}</sheetData></worksheet>`;
}

// Number format 49 is Text, which keeps a name as it is even after its cell was edited.
const SHEET_STYLES = `<styleSheet xmlns="${OPEN_XML}/spreadsheetml/2006/main">
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>
<cellXfs count="3"><xf xfId="0"/><xf xfId="0" numFmtId="49" applyNumberFormat="1"/>
<xf xfId="0" numFmtId="49" fontId="1" applyNumberFormat="1" applyFont="1"/></cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`;

function relationships(targets) {
  const kinds = `${OPEN_XML}/officeDocument/2006/relationships`;
  const links = targets.map(
    ([kind, path], at) => `<Relationship Id="r${at}" Type="${kinds}/${kind}" Target="${path}"/>`,
  );
  return `<Relationships xmlns="${OPEN_XML}/package/2006/relationships">${links.join("")}</Relationships>`;
}

// `sheets` has each sheet's rows by its name, the headings first.
export function workbook(sheets) {
  const names = Object.keys(sheets);
  const paths = names.map((_, at) => `worksheets/sheet${at + 1}.xml`);
  const parts = [...paths.map((path) => ["worksheet", path]), ["styles", "styles.xml"]];
  const types = [["sheet.main", "workbook.xml"], ...parts].map(
    ([kind, path]) => `<Override PartName="/xl/${path}" ContentType="${SHEET_TYPE}.${kind}+xml"/>`,
  );
  const listed = names.map((name, at) => `<sheet name="${name}" sheetId="${at + 1}" r:id="r${at}"/>`);
  const files = {
    "[Content_Types].xml": `<Types xmlns="${OPEN_XML}/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>${types.join("")}</Types>`,
    "_rels/.rels": relationships([["officeDocument", "xl/workbook.xml"]]),
    "xl/workbook.xml": `<workbook xmlns="${OPEN_XML}/spreadsheetml/2006/main" xmlns:r="${OPEN_XML}/officeDocument/2006/relationships">
<bookViews><workbookView/></bookViews><sheets>${listed.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": relationships(parts),
    "xl/styles.xml": SHEET_STYLES,
    ...Object.fromEntries(names.map((name, at) => [`xl/${paths[at]}`, worksheet(sheets[name])])),
  };
  return zipped(files, `${SHEET_TYPE}.sheet`);
}

// What a spreadsheet takes from the clipboard. Excel, LibreOffice and Google Sheets each have a mark of their own for text.
export function pastedTable(rows) {
  const written = (value) => {
    if (typeof value === "number") return `<td x:num="${value}" sdval="${value}">${value}</td>`;
    if (typeof value !== "string" || !value) return `<td>${value ?? ""}</td>`;
    const typed = escapedMarkup(JSON.stringify({ 1: 2, 2: value }));
    const marks = `style='mso-number-format:"\\@"' x:str sdnum="1033;0;@" data-sheets-value="${typed}"`;
    return `<td ${marks}>${escapedMarkup(value)}</td>`;
  };
  const lines = rows.map((cells) => `<tr>${cells.map(written).join("")}</tr>`);
  const table = `<google-sheets-html-origin><table>${lines.join("")}</table></google-sheets-html-origin>`;
  return `<html xmlns:x="urn:schemas-microsoft-com:office:excel"><meta charset="utf-8"><body>${table}</body></html>`;
}

// What an editor or a web form takes. Plain text has no types, so an apostrophe keeps a formula from running.
export function pastedText(rows) {
  const written = (value) =>
    typeof value === "string" ? value.replace(/[\t\r\n]+/g, " ").replace(/^(?=\s*[=+\-@"])/, "'") : (value ?? "");
  return rows.map((cells) => `${cells.map(written).join("\t")}\n`).join("");
}
