package driver

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"swe-da/internal/format/restart"
	"swe-da/internal/setup/experiment"
)

// The fixture is the restart of format 2, and the fields, of this case's first 10 hours. It stays as it is.
func format2(t *testing.T) (c *experiment.Case, out string) {
	out = t.TempDir()
	must(t, os.CopyFS(out, os.DirFS("testdata/coast-v2")))
	must(t, os.WriteFile(filepath.Join(out, ".swe-da"), nil, 0o666))
	return small(t, "mesh.rectangle.nx=6", "mesh.rectangle.ny=3", "output.fields_every=5h",
		"assimilation.bed={sigma=0.2,length=8000}", "assimilation.datum={sigma=0.1}"), out
}

func TestARestartOfFormat2OpensWhole(t *testing.T) {
	c, out := format2(t)
	file, err := restart.Read(out)
	must(t, err)
	old, err := restart.Decode[checkpoint](file)
	must(t, err)
	e, err := c.New(experiment.Run)
	must(t, err)
	j, err := newJob(e, Options{Out: out}).resume(out)
	must(t, err)
	m, states := e.System.(*experiment.Coast).Mesh, 0
	j.journal.With(func(now *checkpoint) {
		for name, was := range old.Records {
			is := now.Records[name]
			opened := is.vectors(j.kind.forms(name, &is))
			for i, v := range was.vectors(forms{}) {
				got := *opened[i].values
				if opened[i].migrate != nil && got != nil {
					var corners []float64
					for k := range 3 * len(m.Cells) {
						corners = append(corners, got[3*m.Cells[k/3][k%3]:][:3]...)
					}
					got, states = corners, states+1
				}
				if !slices.EqualFunc(got, *v.values, func(a, b float64) bool { return a == b || a != a && b != b }) {
					t.Errorf("vector %d of %s has changed", i, name)
				}
			}
		}
	})
	if responses := len(old.Records["4dvar"].Carry.Responses); file.Version != 2 || responses == 0 || states != 7+responses {
		t.Errorf("%d states were converted from format %d, which has %d responses", states, file.Version, responses)
	}
}

func TestARunGoesOnFromFormat2(t *testing.T) {
	c, _ := format2(t)
	fresh := finish(t, c, "").Run("4dvar")
	for _, size := range []int{1, 2} {
		_, out := format2(t)
		file, err := restart.Read(out)
		must(t, err)
		old, err := restart.Decode[checkpoint](file)
		must(t, err)
		got, done := finishOn(t, size, c, out).Run("4dvar"), old.Records["4dvar"].Windows
		if len(done) != 5 || got.Windows[4].CostFinal != done[4].CostFinal {
			t.Errorf("on %d ranks the run did not go on from the fixture's %d windows", size, len(done))
		}
		if !(math.Abs(got.Total.RMSE/fresh.Total.RMSE-1) < 0.05) {
			t.Errorf("on %d ranks the RMSE is %g, and %g in a fresh run", size, got.Total.RMSE, fresh.Total.RMSE)
		}
	}
}
