package gaugefile

import (
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"swe-da/internal/format/input"
	"swe-da/internal/format/input/inputtest"
)

func longTable(rows, stations int) string {
	var text strings.Builder
	text.WriteString("time,station,level\n")
	for i := range rows {
		fmt.Fprintf(&text, "%s,G%d,%.3f\n", midnight.Format(float64(360*(i/stations))), i%stations, math.Sin(float64(i)))
	}
	return text.String()
}

func wideTable(rows, columns int) string {
	var text strings.Builder
	text.WriteString("time_s")
	for i := range columns {
		fmt.Fprintf(&text, ",G%d (m)", i)
	}
	for i := range rows {
		fmt.Fprintf(&text, "\n%d%s", i, strings.Repeat(fmt.Sprintf(",%.3f", math.Sin(float64(i))), columns))
	}
	return text.String()
}

// allocated returns all the bytes that Read asks for, over the size of the file. The peak is no more.
func allocated(tb testing.TB, text string) (float64, error) {
	path := inputtest.File(tb, "g", text)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, _, err := Read(path, Options{Clock: midnight})
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc-before.TotalAlloc) / float64(len(text)), err
}

// The rows are short, so that the files are small. Reading either would take a gigabyte.
func TestATablePastTheLimitIsRefusedUnread(t *testing.T) {
	for _, row := range []string{"\n1,1", "\n1,1" + strings.Repeat(" ", 400)} {
		text := wideTable(0, 1000) + strings.Repeat(row, input.MaxCells/1000)
		ratio, err := allocated(t, text)
		inputtest.Fault(t, err, 1, "1001 columns of 100000 rows")
		if size := ratio * float64(len(text)); size > 30e6 {
			t.Errorf("refusing %d bytes took %.0f MB", len(text), size/1e6)
		}
	}
}

// Each file is larger than what looking at its start takes.
func TestATablePastTheLimitIsRefusedUnreadHoweverItIsSaved(t *testing.T) {
	tall := wideTable(0, 1000) + strings.Repeat("\n1,1"+strings.Repeat(" ", 600), input.MaxCells/1000)
	bare := strings.Repeat(strings.Repeat("1 ", 1000)+"\n", 300) + strings.Repeat("1 1"+strings.Repeat(" ", 600)+"\n", input.MaxCells/1000)
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(wideTable(0, 1000) + strings.Repeat("\n1,1"+strings.Repeat(" ", 200), input.MaxCells/1000))
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{strings.ReplaceAll(tall, "\n", "\r"), utf16, bare, wideTable(300, input.MaxColumns+10_000)} {
		ratio, err := allocated(t, text)
		if inputtest.Fault(t, err, 1, "the limits are"); ratio > 0.9 {
			t.Errorf("refusing %d bytes took %.1f times as many", len(text), ratio)
		}
	}
}

// BenchmarkRead shows that the time for a cell grows neither with the rows nor with the columns.
func BenchmarkRead(b *testing.B) {
	for _, c := range []struct {
		name  string
		cells int
		text  func() string
	}{
		{"long/50000", 150_000, func() string { return longTable(50_000, 10) }},
		{"long/500000", 1_500_000, func() string { return longTable(500_000, 10) }},
		{"wide/190", 95_000, func() string { return wideTable(500, 190) }},
		{"wide/1900", 950_000, func() string { return wideTable(500, 1900) }},
		{"wide/19000", 9_500_000, func() string { return wideTable(500, 19_000) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			text := c.text()
			path := inputtest.File(b, "g", text)
			for b.Loop() {
				if _, _, err := Read(path, Options{Clock: midnight}); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(b.Elapsed().Seconds()*1e9/float64(b.N*c.cells), "ns/cell")
			ratio, _ := allocated(b, text) // the loop has shown that there is no error
			b.ReportMetric(ratio, "allocated/size")
		})
	}
}
