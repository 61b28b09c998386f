package casefile

import (
	"slices"
	"strings"
)

// Boundary is one [[boundary]] table. Its signal is
// Mean + tanh(2(t − RampStart)/Ramp) · (Discharge + Series + Fort19 + Tide + Constants), in m, or in m³/s for a discharge.
type Boundary struct {
	Name string `toml:"name" required:"yes"`
	// Type is "discharge" by default where Discharge is given, else "level".
	Type string `toml:"type" oneof:"level discharge flather wall"`
	// Mean is a steady level, and Discharge a steady inflow.
	Mean      float64       `toml:"mean" check:"min=-12000,max=12000"`
	Discharge *float64      `toml:"discharge" check:"min=-1e8,max=1e8"`
	Tide      []Constituent `toml:"tide"`
	Constants *TideFiles    `toml:"constants"`
	Series    *Series       `toml:"series"`
	Fort19    Path          `toml:"fort19"` // levels at each node
	Ramp      Duration      `toml:"ramp" check:"nonnegative"`
	RampStart Duration      `toml:"ramp_start" check:"min=-1e11"` // before it, the signal is the mean alone
}

// TideFiles is the [boundary.constants] table: Greenwich constants at points
// or on a grid, to be interpolated onto the boundary.
type TideFiles struct {
	Files        []Path   `toml:"file" required:"yes" folder:"yes"`
	Constituents []string `toml:"constituents"` // empty for all that the files have
	Units        string   `toml:"units"`
}

func (*TideFiles) shortKey(*value) string   { return "file" }
func (*Constituent) shortKey(*value) string { return "file" }

// Constituent is Factor · Amplitude · cos(2πt/Period + Argument − Phase).
// Amplitude and Phase have one value, or one for each node of the boundary.
type Constituent struct {
	Name      string    `toml:"name"` // M2, S2, …: gives the period where Period and Frequency do not
	Period    Duration  `toml:"period" check:"positive"`
	Frequency float64   `toml:"frequency" check:"positive"` // rad/s
	Amplitude []float64 `toml:"amplitude" check:"nonnegative,max=1e7"`
	Phase     []float64 `toml:"phase" default:"0" check:"min=-1e6,max=1e6"`    // degrees
	Factor    float64   `toml:"nodal_factor" check:"positive,max=100"`         // 0 where not given
	Argument  float64   `toml:"equilibrium_argument" check:"min=-1e6,max=1e6"` // degrees
	Greenwich bool      `toml:"greenwich"`                                     // Phase is a Greenwich lag: take Factor and Argument from time.start
	// File is a file of constants in place of all these. Loading moves it to the boundary's Constants.
	File Path `toml:"file" folder:"yes"`
}

// Series is a file of values in time, written as its name or as a table.
type Series struct {
	File      Path    `toml:"file" required:"yes"`
	Station   string  `toml:"station"` // which series, where the file has several
	Units     string  `toml:"units"`
	Timezone  string  `toml:"timezone"`
	DateOrder string  `toml:"date_order" oneof:"dmy mdy"`
	Columns   Columns `toml:"columns"`
	Offset    float64 `toml:"offset" check:"min=-1e8,max=1e8"` // added, after conversion to m or m³/s
	// KeepFlagged keeps the values that the file marks as doubtful.
	KeepFlagged bool `toml:"keep_flagged"`
}

func (b *Boundary) checkAt(c *Case, key string) error {
	for i := range c.Boundaries {
		if other := &c.Boundaries[i]; other == b {
			break
		} else if strings.EqualFold(other.Name, b.Name) {
			return c.Errorf(key+".name", "put all its forcing in one [[boundary]]", "the boundary %q is listed twice", b.Name)
		}
	}
	if b.Type == "" {
		b.Type = "level"
		if b.Discharge != nil {
			b.Type = "discharge"
		}
	}
	if b.Type == "wall" {
		return c.unused(key, "on a wall", "mean", "discharge", "tide", "constants", "series", "fort19", "ramp", "ramp_start")
	}
	if err := b.checkConstants(c, key); err != nil {
		return err
	}
	if b.Ramp == 0 && b.RampStart != 0 {
		return c.unused(key, "without a ramp", "ramp_start")
	}
	if b.Type == "discharge" {
		if b.Discharge == nil && b.Series == nil && len(b.Tide) == 0 {
			return c.Errorf(key, "add discharge = 100, in m³/s, or a series", "the boundary %q has no discharge", b.Name)
		}
		return c.unused(key, "for a discharge", "mean", "fort19")
	}
	return c.unused(key, "on a "+b.Type+" boundary", "discharge")
}

// checkConstants also takes tide = "file" for constants = "file".
func (b *Boundary) checkConstants(c *Case, key string) error {
	if slices.ContainsFunc(b.Tide, func(t Constituent) bool { return t.File != "" }) {
		if t := b.Tide[0]; len(b.Tide) > 1 || b.Constants != nil || t.Name != "" || t.Amplitude != nil {
			return c.Errorf(key+".tide", "name the file with the key constants", "a file cannot stand among the constituents of a tide")
		}
		b.Tide, b.Constants = nil, &TideFiles{Files: []Path{b.Tide[0].File}}
	}
	switch {
	case b.Constants == nil:
	case b.Type == "discharge":
		return c.Errorf(key+".constants", "list a discharge's constituents in tide", "a file of constants holds levels, but the boundary %q takes a discharge", b.Name)
	case len(b.Constants.Files) == 0:
		return c.Errorf(key+".constants", "name a file or a folder", "the list of files is empty")
	case c.Time.Start.IsZero():
		return c.Errorf(key+".constants", "set time.start", "the phases in a file of constants are Greenwich lags, which need a date")
	}
	return nil
}

func (t *Constituent) checkAt(c *Case, key string) error {
	switch {
	case t.Amplitude == nil:
		return c.Errorf(key, "add amplitude = … to the constituent", "%s.amplitude is missing", key)
	case t.Period != 0 && t.Frequency != 0:
		return c.exactlyOne(key, "period", "frequency")
	case t.Name == "" && t.Period == 0 && t.Frequency == 0:
		return c.Errorf(key, `add name = "M2" or period = "12.42h"`, "the constituent has no period")
	case len(t.Amplitude) == 0 || len(t.Phase) == 0:
		return c.Errorf(key, "give one number, or one for each node of the boundary", "the constituent has an empty list")
	case !t.Greenwich:
		return nil
	case t.Name == "" || c.Time.Start.IsZero():
		return c.Errorf(key+".greenwich", "give the constituent's name and time.start", "a Greenwich phase needs a known constituent and a date")
	}
	return c.unused(key, "with greenwich = true", "nodal_factor", "equilibrium_argument")
}
