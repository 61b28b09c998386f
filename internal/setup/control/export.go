package control

import (
	"os"
	"path/filepath"
	"strings"

	"swe-da/internal/format/atomicfile"
	"swe-da/internal/format/input"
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
// ADCIRC's input files. The case's paths start from home, where the folder will
// finally be. The warnings say what those files cannot hold, and name them without a folder.
// Of several ranks only the first writes, and has them.
func (s *Set) Export(dir, home string, params []float64) (warnings []*input.Error, err error) {
	out := s.calibrated(home, params)
	err = s.site.Part.Group.Lead(func() error {
		warnings, err = s.write(dir, out)
		return err
	})
	return warnings, err
}

func (s *Set) write(dir string, out *calibrated) ([]*input.Error, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	warnings, err := adcirc.Export(dir, adcirc.Model{
		Case: out.c, Mesh: s.site.Mesh, Config: out.model, Friction: field.Attribute{Name: s.site.law().Attribute, Values: out.coefficient},
		Unsteady: len(s.memory.Means) > 0,
	})
	if err != nil {
		return nil, err
	}
	text := append(out.c.TOML(out.home), s.chosenAsComments()...)
	if len(s.memory.Means) > 0 {
		text = append(text, "\n# The calibration also corrected the forcing from hour to hour. That is in neither this case nor ADCIRC's files.\n"...)
	}
	return warnings, atomicfile.WriteBytes(filepath.Join(dir, CaseFile), append([]byte(exportHeader), text...))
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
