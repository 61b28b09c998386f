package field

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"swe-da/internal/format/input/inputtest"
)

// slopeGrid has the value column + 3·row, from the south-west at (0, 0), with so many values on a line.
func slopeGrid(columns, rows, perLine int) string {
	var text strings.Builder
	fmt.Fprintf(&text, "ncols %d\nnrows %d\nxllcenter 0\nyllcenter 0\ncellsize 1\n", columns, rows)
	for i := range columns * rows {
		fmt.Fprintf(&text, "%d.25", i%columns+3*(rows-1-i/columns))
		if (i+1)%perLine == 0 {
			text.WriteByte('\n')
		} else {
			text.WriteByte(' ')
		}
	}
	return text.String()
}

func TestAnASCIIGridReadsTheSameInPieces(t *testing.T) {
	tall := slopeGrid(200, 300, 200)
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(tall)
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		text          string
		length, width float64
	}{
		"rows":         {tall, 150, 280},
		"wrapped":      {slopeGrid(200, 300, 7), 150, 280},
		"Windows":      {"\ufeff" + strings.ReplaceAll(tall, "\n", "\r\n"), 150, 280},
		"returns":      {strings.ReplaceAll(tall, "\n", "\r"), 150, 280},
		"commas":       {strings.ReplaceAll(tall, ".", ","), 150, 280},
		"UTF-16":       {utf16, 150, 280},
		"long rows":    {slopeGrid(20_000, 3, 20_000), 19_999, 2},
		"all one line": {slopeGrid(800, 800, 1<<30), 799, 799},
	} {
		f := newFixture(t, c.length, c.width, 13, 41)
		var want []float64
		for _, p := range f.Nodes {
			want = append(want, p.X+3*p.Y+0.25)
		}
		if got, _, err := f.read(c.text, Source{}); err != nil || !near(got, want) {
			t.Errorf("%s: the values differ: %v", name, err)
		}
	}
	f := newFixture(t, 199, 299, 2, 2)
	for words, last := range map[string]string{`"x"`: "x 1.25", "zero bytes": "\x00 1.25", "has 60001": "0 0 1.25"} {
		_, _, err := f.read(strings.Replace(tall, "\n0.25 1.25", "\n"+last, 1), Source{})
		inputtest.Fault(t, err, 305, words)
	}
}

// heapWatch notes the most memory that is in use while a text is read.
type heapWatch struct {
	*strings.Reader
	reads int
	peak  uint64
}

func heapInUse() uint64 {
	var m runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&m)
	return m.HeapAlloc
}

func (w *heapWatch) ReadAt(p []byte, at int64) (int, error) {
	if w.reads++; w.reads%32 == 0 {
		w.peak = max(w.peak, heapInUse())
	}
	return w.Reader.ReadAt(p, at)
}

func TestAnASCIIGridIsNotHeldWhole(t *testing.T) {
	text, f := slopeGrid(1000, 1000, 1000), newFixture(t, 10, 999, 2, 2)
	r, w := &reader{Source: Source{Path: f.path, Points: f.Nodes}, mesh: f.File}, &heapWatch{Reader: strings.NewReader(text)}
	before := heapInUse()
	if _, err := r.asciiGrid(w, w.Size()); err != nil || w.peak == 0 || w.peak > before+uint64(len(text))/4 {
		t.Errorf("%d bytes took %d: %v", len(text), w.peak-before, err)
	}
}
