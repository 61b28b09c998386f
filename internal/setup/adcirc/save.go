package adcirc

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"swe-da/internal/format/atomicfile"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
)

// heading starts every case file that Import writes.
const heading = "# Imported from ADCIRC."

// companion is a file to be written.
type companion struct {
	path    string
	content []byte
}

// beside plans a file next to the case, named after it, and returns its path.
func (im *importer) beside(suffix string, content []byte) casefile.Path {
	path := strings.TrimSuffix(im.Path, filepath.Ext(im.Path)) + "-" + suffix
	im.files = append(im.files, companion{path, content})
	return casefile.Path(path)
}

func (im *importer) save() error {
	if old, err := input.ReadBytes(im.Path, input.MaxData); err == nil && len(old) > 0 && !bytes.HasPrefix(old, []byte(heading)) {
		return &input.Error{File: im.Path, Problem: "the file exists, and is no imported case", Fix: "choose another name with --out, or remove it"}
	}
	for _, all := range [][]*input.Error{im.Lost, im.Omitted} {
		slices.SortStableFunc(all, func(a, b *input.Error) int { return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line)) })
	}
	text := []byte(heading + "\n")
	for _, line := range im.omissions() {
		text = fmt.Appendf(text, "# %s\n", strings.Map(printable, line))
	}
	text = append(text, im.c.TOML(filepath.Dir(im.Path))...)
	for _, f := range append(im.files, companion{im.Path, text}) {
		if err := im.setAside(f); err != nil {
			return err
		}
		if err := atomicfile.WriteBytes(f.path, f.content); err != nil {
			return err
		}
	}
	return nil
}

// printable drops what a TOML comment may not hold.
func printable(r rune) rune {
	if r < ' ' || r == 0x7f {
		return -1
	}
	return r
}

// setAside keeps a file that is about to change under another name, because it may have been edited.
func (im *importer) setAside(f companion) error {
	old, err := input.ReadBytes(f.path, input.MaxData)
	if err != nil || len(old) == 0 || bytes.Equal(old, f.content) {
		return nil // there is nothing to keep, or writing will say what is wrong
	}
	for n := 1; ; n++ {
		kept := fmt.Sprintf("%s.%d.bak", f.path, n)
		if _, err := os.Lstat(kept); err != nil {
			im.Warnings = append(im.Warnings, &input.Error{File: f.path, Problem: "the file was there already", Fix: "the earlier one is kept as " + filepath.Base(kept)})
			return atomicfile.WriteBytes(kept, old)
		}
	}
}
