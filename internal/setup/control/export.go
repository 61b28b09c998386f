package control

import (
	"io"
	"os"
	"path/filepath"
	"strings"

	"swe-da/dg"
	"swe-da/internal/format/atomicfile"
	"swe-da/internal/setup/adcirc"
	"swe-da/internal/setup/field"
)

// The files that Export writes.
const (
	CaseFile     = "case.toml"
	FrictionFile = "fort.13"
	BedFile      = "fort.14"
)

const exportHeader = `# A calibrated model, written by swe-da. It runs as it is. To go on calibrating,
# add an [assimilation] table.
`

// Export writes the model that params describe into the folder dir: a case, and
// its friction and bed in ADCIRC's formats. The case's paths start from home,
// where the folder will finally be.
func (s *Set) Export(dir, home string, params []float64) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	out := s.calibrated(home, params)
	model := out.model
	var open []string
	for _, b := range model.Boundaries {
		if b.Kind != dg.Discharge {
			open = append(open, b.Name)
		}
	}
	err := atomicfile.Write(filepath.Join(dir, BedFile), func(w io.Writer) error {
		return adcirc.WriteFort14(w, s.site.Mesh, model.Depth, open...)
	})
	if err != nil {
		return err
	}
	if out.coefficient != nil {
		err := atomicfile.Write(filepath.Join(dir, FrictionFile), func(w io.Writer) error {
			return adcirc.WriteFort13(w, s.site.Mesh, field.Attribute{Name: s.site.law().Attribute, Values: out.coefficient})
		})
		if err != nil {
			return err
		}
	}
	text := append(out.c.TOML(home), s.chosenAsComments()...)
	return atomicfile.WriteBytes(filepath.Join(dir, CaseFile), append([]byte(exportHeader), text...))
}

// chosenAsComments writes the program's choices as the table that would make them again.
func (s *Set) chosenAsComments() string {
	var lines []string
	for _, c := range s.Choices() {
		if key, ok := strings.CutPrefix(c.Key, "assimilation."); ok {
			lines = append(lines, "# "+key+" = "+c.Value+"\n")
		}
	}
	if len(lines) == 0 {
		return ""
	}
	return "\n# The calibration chose these settings for the model that it began with.\n# [assimilation]\n" + strings.Join(lines, "")
}
