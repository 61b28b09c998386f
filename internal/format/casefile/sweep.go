package casefile

// Sweep is the [sweep] table: what the sweep command does where its flags do not say.
type Sweep struct {
	Vary  []string `toml:"vary"` // each KEY=A,B,C
	Seeds int      `toml:"seeds" default:"1" check:"positive"`
	Score string   `toml:"score"`
}
