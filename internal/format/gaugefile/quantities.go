package gaugefile

import (
	"regexp"
	"slices"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/stations"
)

// quantityHeadings lists the names of each quantity's column, our own first.
// Those in others could also be the name of a station, or are in other languages.
var quantityHeadings = []struct {
	quantity      stations.Quantity
	names, others []string
}{
	{
		stations.Level,
		[]string{"level", "water level", "sea level", "water surface", "surface elevation", "elevation", "eta", "zeta", "wl", "slev", "stage", "height"},
		[]string{"water surface elevation", "water elevation", "water height", "observed water level", "observed sea level", "observed level", "sea surface height",
			"sea surface elevation", "water surface height above reference datum", "water surface above navd88", "sea surface height above sea level",
			"sea surface height above mean sea level", "sea surface height above geoid", "sea surface height above reference datum",
			"tide level", "tidal level", "tide height", "tidal height", "tidal elevation", "gage height", "gauge height", "ssh", "wse", "slevel", "tide",
			"wasserstand", "pegelstand", "waterstand", "waterhoogte", "niveau", "niveau d'eau", "niveau de la mer", "hauteur d'eau", "hauteur",
			"nivel", "nivel del mar", "nível", "livello", "livello idrometrico", "vannstand", "vandstand", "havsvattenstånd", "vattenstånd", "水位", "潮位"},
	},
	{stations.Depth, []string{"depth", "water depth"}, []string{"wassertiefe", "waterdiepte", "sea floor depth below sea surface"}},
	{stations.U, []string{"u", "velocity x", "east velocity", "eastward velocity"}, []string{"ewct", "velocity east", "eastward sea water velocity"}},
	{stations.V, []string{"v", "velocity y", "north velocity", "northward velocity"}, []string{"nsct", "velocity north", "northward sea water velocity"}},
	{
		Discharge,
		[]string{"discharge", "flow", "streamflow"},
		[]string{"river discharge", "flow rate", "rvfl", "water volume transport in river channel", "abfluss", "durchfluss", "afvoer", "debiet", "débit", "caudal", "portata", "vannføring", "流量"},
	},
}

// valueHeadings say nothing of the quantity.
var valueHeadings = []string{"value", "valeur", "wert", "messwert", "waarde", "numerieke waarde", "meting", "valor", "valore", "verdi", "värde", "reading", "observed"}

// notMeasured marks a variable that is derived from a level, or is the height of something else.
var notMeasured = regexp.MustCompile(`(?i)predict|forecast|astro|residu|surge|wave|verwacht|berekend|vorhersage|prévi|max|min(imum|\b)`)

// quantityOf reads the name of a variable, such as "SLEV" or "Waterhoogte Oppervlaktewater t.o.v. NAP in cm".
func quantityOf(variable string) (stations.Quantity, bool) {
	row := input.Row{Cells: []string{variable}}
	if first, _, _ := strings.Cut(variable, " "); len(first) >= 9 {
		row.Cells = append(row.Cells, first)
	}
	for _, h := range quantityHeadings {
		if row.Column(slices.Concat(h.names, h.others)...) >= 0 && !notMeasured.MatchString(variable) {
			return h.quantity, true
		}
	}
	return "", false
}
