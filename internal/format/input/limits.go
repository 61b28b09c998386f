package input

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"
)

// Limits on a table: its columns, and its rows times its columns.
const (
	MaxColumns = 20_000
	MaxCells   = 100_000_000
)

const limitFix = "split the file, or cut it to what the run needs"

func (t *Table) tooWide(line int) error {
	return t.Errorf(Row{Line: line}, limitFix, "the row has more than %d cells, and the limits are %[1]d columns and %d cells", MaxColumns, MaxCells)
}

func (t *Table) checkCells() error {
	first := t.Header
	if first.Cells == nil && len(t.Rows) > 0 {
		first = t.Rows[0]
	}
	if width := len(first.Cells); int64(width)*int64(t.Lines) > MaxCells {
		return t.Errorf(first, limitFix, "the table has %d columns of %d rows, and the limits are %d columns and %d cells", width, t.Lines, MaxColumns, MaxCells)
	}
	return nil
}

// checkSize counts the lines under the header, and refuses a table past the limits before any row is read.
func (t *Table) checkSize(body scanner) error {
	if body.tooWide > 0 {
		return t.tooWide(body.tooWide)
	}
	for line := range strings.Lines(body.text) {
		if strings.TrimLeft(line, " \t,;\n") != "" {
			t.Lines++
		}
	}
	return t.checkCells()
}

// isEven reports whether the first rows are of one width and start with numbers, which those of a mesh do not.
func (t *Table) isEven() bool {
	return !slices.ContainsFunc(t.Rows, func(row Row) bool {
		return len(row.Cells) != len(t.Rows[0].Cells) || strings.IndexAny(row.Cell(0), "+-.0123456789") != 0
	})
}

// LargeFile is the size in bytes from which it pays to spare memory.
const LargeFile = 16 << 20

// CheckCells refuses a large file, of at most limit bytes, whose table has too
// many columns or cells, without holding the file. Any other fault is left to its reader.
func CheckCells(path string, limit int64, isHeader func(Row) bool) error {
	f, size, err := Open(path, limit)
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }() // nothing was written
	if size < LargeFile {
		return nil
	}
	buffer := make([]byte, 4<<20)
	var in io.Reader = f
	if n, _ := f.ReadAt(buffer[:4096], 0); wideEncoding(buffer[:n]) != nil {
		in = wideEncoding(buffer[:n]).NewDecoder().Reader(f)
	}
	n, _ := io.ReadFull(in, buffer)
	whole := cmp.Or(bytes.LastIndexAny(buffer[:n], "\n\r")+1, n) // a row that fills the buffer is too wide already
	text, err := Decode(path, buffer[:whole])
	if err != nil || isJSON(text) {
		return nil //nolint:nilerr // the reader of the whole file reports it
	}
	t, err := openText(path, text, isHeader, true)
	if fault, ok := errors.AsType[*Error](err); ok && fault.Fix == limitFix {
		return err
	}
	if err != nil || (t.Guessed && t.Delimiter == Blanks || t.Header.Cells == nil) && !t.isEven() { // a mesh's title may look like a header
		return nil //nolint:nilerr // likewise
	}
	filled := false // the line has more than blanks and separators
	for rest := buffer[whole:n]; err == nil || len(rest) > 0; rest = buffer[:n] {
		for _, c := range rest {
			if c == '\n' || c == '\r' {
				filled = false
			} else if !filled && strings.IndexByte(" \t,;", c) < 0 {
				filled = true
				t.Lines++
			}
		}
		if n, err = in.Read(buffer); err != nil && !errors.Is(err, io.EOF) {
			return openError(path, err)
		}
	}
	return t.checkCells()
}
