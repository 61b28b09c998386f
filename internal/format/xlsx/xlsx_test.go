package xlsx

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"swe-da/internal/format/input/inputtest"
	"swe-da/internal/sharedtest"
)

func must(t inputtest.Failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

// gaugeBook has notes, then a gauge whose formats hide the seconds and the digits, then a second gauge.
func gaugeBook(t inputtest.Failer, from1904 bool) []byte {
	f := excelize.NewFile()
	must(t, f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
	must(t, f.SetSheetRow("Sheet1", "A1", &[]string{"Units:", "feet"}))
	day := map[bool]float64{false: 45304, true: 45304 - 1462}[from1904]
	short, metres := "d/m/yy", `0.0 "m"`
	for _, sheet := range []string{"Pier", "Quay"} {
		_, err := f.NewSheet(sheet)
		must(t, err)
		must(t, f.SetSheetRow(sheet, "A2", &[]string{"stamp", "day", "clock", "water\nlevel"}))
		must(t, f.SetSheetRow(sheet, "A3", &[]float64{day + 3630.0/86400, day, 0, 1.23456}))
		must(t, f.SetSheetRow(sheet, "A4", &[]float64{day + 0.4999999, day + 1, 0.75, -1200.5}))
		for column, style := range map[string]excelize.Style{"A": {NumFmt: 22}, "B": {CustomNumFmt: &short}, "C": {NumFmt: 20}, "D": {CustomNumFmt: &metres}} {
			id, err := f.NewStyle(&style)
			must(t, err)
			must(t, f.SetCellStyle(sheet, column+"3", column+"4", id))
		}
	}
	buffer, err := f.WriteToBuffer()
	must(t, err)
	return buffer.Bytes()
}

func TestAWorkbookBecomesATable(t *testing.T) {
	const want = "\nstamp\tday\tclock\twater level\n2024-01-13 01:00:30\t2024-01-13\t00:00:00\t1.23456\n2024-01-13 12:00:00\t2024-01-14\t18:00:00\t-1200.5\n# Units:\tfeet\n"
	for _, from1904 := range []bool{false, true} {
		text, warnings, err := ReadText(inputtest.File(t, "g.xlsx", string(gaugeBook(t, from1904))), 1<<20)
		if text != want || len(warnings) != 1 {
			t.Fatalf("got %q, %v, %v", text, warnings, err)
		}
		inputtest.Fault(t, warnings[0], 0, `"Pier" is read, and not "Quay"`)
	}
}

func TestDatesAndNumbersComeBack(t *testing.T) {
	path := filepath.Join(t.TempDir(), "g.xlsx")
	sharedtest.Property(t, func(t *rapid.T) {
		when, v := time.Unix(1+86400*rapid.Int64Range(0, 30000).Draw(t, "day")+rapid.Int64Range(0, 86398).Draw(t, "second"), 0).UTC(), rapid.IntRange(-99999, 99999).Draw(t, "mm")
		f := excelize.NewFile()
		must(t, f.SetCellValue("Sheet1", "A1", when))
		must(t, f.SetCellValue("Sheet1", "B1", float64(v)/1000))
		must(t, f.SaveAs(path))
		if text, _, err := ReadText(path, 1<<20); text != fmt.Sprintf("%s\t%g\n", when.Format(time.DateTime), float64(v)/1000) {
			t.Fatalf("got %q, %v", text, err)
		}
	})
}

// repack returns a workbook with one of its parts changed.
func repack(t inputtest.Failer, book []byte, part string, change func(string) string) string {
	archive, err := zip.NewReader(bytes.NewReader(book), int64(len(book)))
	must(t, err)
	var packed strings.Builder
	w := zip.NewWriter(&packed)
	for _, f := range archive.File {
		if !strings.HasSuffix(f.Name, part) {
			must(t, w.Copy(f))
			continue
		}
		r, err := f.Open()
		must(t, err)
		text, err := io.ReadAll(r)
		must(t, err)
		out, err := w.Create(f.Name)
		must(t, err)
		_, err = io.WriteString(out, change(string(text)))
		must(t, err)
	}
	must(t, w.Close())
	return packed.String()
}

func TestWorkbooksThatMustBeRefused(t *testing.T) {
	for words, change := range map[string]func(string) string{
		"past the limit": func(s string) string { return s + strings.Repeat(" ", 2<<20) },
		"cannot be read": func(s string) string { return s[:strings.Index(s, `<row r="4"`)+12] },
	} {
		_, _, err := ReadText(inputtest.File(t, "g.xlsx", repack(t, gaugeBook(t, false), "sheet2.xml", change)), 1<<20)
		inputtest.Fault(t, err, 0, words)
	}
	var archive strings.Builder
	w := zip.NewWriter(&archive)
	_, err := w.Create("g.csv")
	must(t, err)
	must(t, w.Close())
	_, _, err = ReadText(inputtest.File(t, "g.zip", archive.String()), 1<<20)
	inputtest.Fault(t, err, 0, "zip archive")
}

func TestDamagedWorkbooksAreReadOrRefused(t *testing.T) {
	path, book := filepath.Join(t.TempDir(), "g.xlsx"), gaugeBook(t, false)
	sharedtest.Property(t, func(t *rapid.T) {
		part := rapid.SampledFrom([]string{"sheet2.xml", "styles.xml", "workbook.xml", "sharedStrings.xml"}).Draw(t, "part")
		inputtest.Write(t, path, repack(t, book, part, func(s string) string { return inputtest.Damage(t, s) }))
		if text, _, err := ReadText(path, 1<<20); !inputtest.Refusal(t, err) && strings.Contains(text, dateMark) {
			t.Fatalf("got %q", text)
		}
	})
}
