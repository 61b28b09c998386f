// Package xlsx reads a sheet of an Excel workbook as the text of a table.
package xlsx

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"swe-da/internal/format/input"
)

// Is reports whether a file's first bytes are those of a zip archive, as a workbook's are.
func Is(start []byte) bool { return bytes.HasPrefix(start, []byte("PK\x03\x04")) }

// ReadText is [input.ReadText], but also takes a workbook. That becomes the
// cells of its first visible sheet of numbers, with tabs between them and a
// line for each row. The sheets that hold only notes follow as comments.
func ReadText(path string, limit int64) (string, []*input.Error, error) {
	f, _, err := input.Open(path, limit)
	if err != nil {
		return "", nil, err
	}
	defer func() { _ = f.Close() }() // nothing was written
	start := make([]byte, 4)
	if _, _ = io.ReadFull(f, start); !Is(start) { // the reader of text reports a short file
		text, err := input.ReadText(path, limit)
		return text, nil, err
	}
	return readWorkbook(path, limit)
}

// workbook is an open file.
type workbook struct {
	*excelize.File
	path  string
	limit int64
	epoch time.Time // day 0 of its dates
}

func readWorkbook(path string, limit int64) (text string, warnings []*input.Error, err error) {
	defer func() { // the library indexes by what a damaged file says
		if cause := recover(); cause != nil {
			text, warnings, err = "", nil, damaged(path, fmt.Errorf("%v", cause))
		}
	}()
	if err := checkArchive(path, limit); err != nil {
		return "", nil, err
	}
	f, err := excelize.OpenFile(path, excelize.Options{UnzipSizeLimit: limit, UnzipXMLSizeLimit: limit})
	if f != nil {
		defer func() { _ = f.Close() }() // nothing was written
	}
	if err != nil {
		return "", nil, damaged(path, err)
	}
	if len(f.GetSheetList()) == 0 {
		return "", nil, damaged(path, errors.New("it has no sheet"))
	}
	w := workbook{f, path, limit, time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)}
	if props, err := f.GetWorkbookProps(); err == nil && props.Date1904 != nil && *props.Date1904 {
		w.epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	if err := cmp.Or(w.checkEnds(), w.markDates()); err != nil {
		return "", nil, damaged(path, err)
	}
	return w.read()
}

// checkArchive refuses one that holds no workbook, or more than limit bytes.
func checkArchive(path string, limit int64) error {
	other := &input.Error{File: path, Problem: "this is a zip archive, a damaged workbook, or one other than Excel's .xlsx", Fix: "unpack it, or save the sheet as .xlsx or CSV"}
	archive, err := zip.OpenReader(path)
	if err != nil {
		return other
	}
	defer func() { _ = archive.Close() }() // nothing was written
	if !slices.ContainsFunc(archive.File, func(f *zip.File) bool { return strings.HasSuffix(strings.ToLower(f.Name), "workbook.xml") }) {
		return other
	}
	size := 0.0
	for _, f := range archive.File {
		size += float64(f.UncompressedSize64)
	}
	if size > float64(limit) {
		return &input.Error{File: path, Problem: "the workbook is past the limit for its kind when it is unpacked", Fix: "save the sheet as CSV, or cut it to what the run needs"}
	}
	return nil
}

// checkEnds finds a sheet that was cut short, where the library would just end its rows.
func (w workbook) checkEnds() error {
	for part, content := range w.Pkg.Range {
		name, _ := part.(string)
		data, _ := content.([]byte)
		if data = bytes.TrimSpace(data); strings.HasPrefix(name, "xl/worksheets/sheet") && len(data) > 0 && !bytes.HasSuffix(data, []byte("worksheet>")) {
			return fmt.Errorf("%s is cut short", name)
		}
	}
	return nil
}

func damaged(path string, err error) error {
	return &input.Error{File: path, Problem: "the workbook cannot be read: " + input.Quote(err.Error()), Fix: "save it again, as .xlsx or CSV"}
}

func (w workbook) read() (string, []*input.Error, error) {
	const fewRows, enough = 2, 200 // rows with numbers
	var tables []string
	var notes strings.Builder
	most, fullest := -1, ""
	for _, name := range w.GetSheetList() {
		if visible, err := w.GetSheetVisible(name); err != nil || !visible {
			continue
		}
		top, numeric, err := w.text(name, enough)
		if err != nil {
			return "", nil, err
		}
		if numeric > most {
			most, fullest = numeric, name
		}
		if numeric >= fewRows {
			tables = append(tables, name)
			continue
		}
		for line := range strings.Lines(top) {
			notes.WriteString("# " + line)
		}
	}
	if len(tables) == 0 {
		tables = []string{fullest}
		notes.Reset()
	}
	text, _, err := w.text(tables[0], math.MaxInt)
	if err != nil || len(tables) == 1 {
		return text + notes.String(), nil, err
	}
	return text + notes.String(), []*input.Error{{File: w.path, Fix: "to read another, move it to the front or save it as a file of its own",
		Problem: fmt.Sprintf("the sheet %s is read, and not %s", input.Quote(tables[0]), input.List(tables[1:]))}}, nil
}

// text returns the first rows of a sheet, and counts those that hold a series or a point.
func (w workbook) text(sheet string, most int) (text string, numeric int, err error) {
	rows, err := w.Rows(sheet)
	if err != nil {
		return "", 0, damaged(w.path, err)
	}
	defer func() { _ = rows.Close() }() // nothing was written
	var b strings.Builder
	for n := 0; n < most && rows.Next(); n++ {
		cells, err := rows.Columns()
		if err != nil {
			return "", 0, damaged(w.path, err)
		}
		values := 0
		for i, cell := range cells {
			if i > 0 {
				b.WriteByte('\t')
			}
			if cell = w.cell(cell); cell != "" && strings.ContainsAny(cell[:1], "-0123456789") {
				values++
			}
			b.WriteString(cell)
		}
		if b.WriteByte('\n'); values >= 2 || len(cells) == 1 && values == 1 {
			numeric++
		}
		if int64(b.Len()) > w.limit || n > excelize.TotalRows {
			return "", 0, &input.Error{File: w.path, Line: n + 1, Problem: "the sheet is past the limit for its kind", Fix: "cut it to what the run needs"}
		}
	}
	if err := rows.Error(); err != nil {
		return "", 0, damaged(w.path, err)
	}
	return b.String(), numeric, nil
}

// dateMark is a character for private use. It comes before the serial number of a date.
const dateMark = "\ue000"

var (
	literals  = regexp.MustCompile(`"[^"]*"|\\.|[_*].|\[[^\]]{3,}\]|(?i:general)`)
	oneLine   = strings.NewReplacer("\t", " ", "\r\n", " ", "\n", " ", "\r", " ", "\x00", "")
	dateCodes = [][2]int{{14, 22}, {27, 36}, {45, 47}, {50, 58}, {71, 81}} // the built-in formats of dates and times
)

// markDates replaces the workbook's number formats in memory. A date is a number
// with a date's format, and the library gives a row's values only as formatted,
// which would round numbers and leave days and months ambiguous.
func (w workbook) markDates() error {
	if _, err := w.GetStyle(0); err != nil || w.Styles == nil || w.Styles.CellXfs == nil {
		return nil //nolint:nilerr // a workbook with no styles has no dates
	}
	custom := map[int]bool{}
	if w.Styles.NumFmts != nil {
		for _, format := range w.Styles.NumFmts.NumFmt {
			custom[format.NumFmtID] = strings.ContainsAny(literals.ReplaceAllString(format.FormatCode, ""), "ymdhsYMDHS")
		}
	}
	code := `"` + dateMark + `"0.0000000000`
	style, err := w.NewStyle(&excelize.Style{CustomNumFmt: &code})
	if err != nil {
		return err
	}
	all, general := w.Styles.CellXfs.Xf, 0
	marked := all[style].NumFmtID
	for i, xf := range all {
		if xf.NumFmtID == nil {
			continue
		}
		id := *xf.NumFmtID
		isDate, isCustom := custom[id]
		if all[i].NumFmtID = &general; isDate || !isCustom && slices.ContainsFunc(dateCodes, func(r [2]int) bool { return id >= r[0] && id <= r[1] }) {
			all[i].NumFmtID = marked
		}
	}
	return nil
}

// cell returns a cell as text: a date to the second, a time of day, a day, or what it holds.
func (w workbook) cell(text string) string {
	serial, isDate := strings.CutPrefix(text, dateMark)
	days, err := strconv.ParseFloat(serial, 64)
	if !isDate || err != nil || !(days < 3e6) {
		if text = oneLine.Replace(serial); strings.HasPrefix(strings.TrimSpace(text), `"`) {
			return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
		}
		return text
	}
	// Times that were filled down by adding drift by milliseconds.
	millis := math.Round(days * 86400e3)
	if whole := 1000 * math.Round(millis/1000); math.Abs(millis-whole) <= 20 {
		millis = whole
	}
	moment := time.UnixMilli(w.epoch.UnixMilli() + int64(millis)).UTC()
	switch {
	case days < 1:
		return moment.Format("15:04:05.999")
	case math.Mod(millis, 86400e3) == 0:
		return moment.Format(time.DateOnly)
	}
	return moment.Format("2006-01-02 15:04:05.999")
}
