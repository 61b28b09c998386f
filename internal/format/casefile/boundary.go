package casefile

import "strings"

// Boundary is one [[boundary]] table. Its signal is
// Mean + tanh(2t/Ramp) · (Discharge + Series + Tide), in m, or in m³/s for a discharge.
type Boundary struct {
	Name string `toml:"name" required:"yes"`
	// Type is "discharge" by default where Discharge is given, else "level".
	Type string `toml:"type" oneof:"level discharge flather wall"`
	// Mean is a steady level, and Discharge a steady inflow.
	Mean      float64       `toml:"mean" check:"min=-12000,max=12000"`
	Discharge *float64      `toml:"discharge" check:"min=-1e8,max=1e8"`
	Tide      []Constituent `toml:"tide"`
	Series    *Series       `toml:"series"`
	Ramp      Duration      `toml:"ramp" check:"nonnegative"`
}

// Constituent is Factor · Amplitude · cos(2πt/Period + Argument − Phase).
// Amplitude and Phase have one value, or one for each node of the boundary.
type Constituent struct {
	Name      string    `toml:"name"` // M2, S2, …: gives the period where Period and Frequency do not
	Period    Duration  `toml:"period" check:"positive"`
	Frequency float64   `toml:"frequency" check:"positive"` // rad/s
	Amplitude []float64 `toml:"amplitude" required:"yes" check:"nonnegative,max=1e7"`
	Phase     []float64 `toml:"phase" default:"0" check:"min=-1e6,max=1e6"`    // degrees
	Factor    float64   `toml:"nodal_factor" check:"positive,max=100"`         // 0 where not given
	Argument  float64   `toml:"equilibrium_argument" check:"min=-1e6,max=1e6"` // degrees
	Greenwich bool      `toml:"greenwich"`                                     // Phase is a Greenwich lag: take Factor and Argument from time.start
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
	switch b.Type {
	case "wall":
		return c.unused(key, "on a wall", "mean", "discharge", "tide", "series", "ramp")
	case "discharge":
		if b.Discharge == nil && b.Series == nil && len(b.Tide) == 0 {
			return c.Errorf(key, "add discharge = 100, in m³/s, or a series", "the boundary %q has no discharge", b.Name)
		}
		return c.unused(key, "for a discharge", "mean")
	}
	return c.unused(key, "on a "+b.Type+" boundary", "discharge")
}

func (t *Constituent) checkAt(c *Case, key string) error {
	switch {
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
