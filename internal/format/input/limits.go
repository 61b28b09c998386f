package input

import (
	"bytes"
	"errors"
	"io"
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
	if width := len(t.Header.Cells); int64(width)*int64(t.Lines) > MaxCells {
		return t.Errorf(t.Header, limitFix, "the table has %d columns of %d rows, and the limits are %d columns and %d cells", width, t.Lines, MaxColumns, MaxCells)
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

// LargeFile is the size in bytes from which it pays to spare memory.
const LargeFile = 16 << 20

// CheckCells refuses a large file, of at most limit bytes, whose table has too
// many cells, without holding the file. Any other fault is left to its reader.
func CheckCells(path string, limit int64, isHeader func(Row) bool) error {
	f, size, err := Open(path, limit)
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }() // nothing was written
	if size < LargeFile {
		return nil
	}
	buffer := make([]byte, 1<<20)
	n, _ := io.ReadFull(f, buffer)
	whole := bytes.LastIndexByte(buffer[:n], '\n') + 1
	text, err := Decode(path, buffer[:whole])
	if err != nil || wideEncoding(buffer) != nil || isJSON(text) {
		return nil //nolint:nilerr // the reader of the whole file reports it
	}
	t, err := openText(path, text, isHeader, true)
	if err != nil || t.Guessed && t.Delimiter == Blanks { // a mesh's title may look like a header
		return nil //nolint:nilerr // likewise
	}
	filled := false // the line has more than blanks and separators
	for rest := buffer[whole:n]; err == nil || len(rest) > 0; rest = buffer[:n] {
		for _, c := range rest {
			if c == '\n' {
				filled = false
			} else if !filled && strings.IndexByte(" \t,;\r", c) < 0 {
				filled = true
				t.Lines++
			}
		}
		if n, err = f.Read(buffer); err != nil && !errors.Is(err, io.EOF) {
			return openError(path, err)
		}
	}
	return t.checkCells()
}
