package gaugefile

import (
	"bufio"
	"cmp"
	"io"
	"slices"
	"strconv"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/stations"
)

// isOurs keeps a station's name from making what Write wrote look like another format.
func isOurs(s *source) bool { return strings.HasPrefix(s.head, "time_s,station,") }

// Write writes series in our own layout: time_s, station, and a column for each
// quantity that occurs. Rows are in order of time, then of the series. [Read]
// gives back the same names and the same bits.
func Write(w io.Writer, series []stations.Series) error {
	var quantities []string
	for _, h := range quantityHeadings {
		if slices.ContainsFunc(series, func(s stations.Series) bool { return s.Quantity == h.quantity }) {
			quantities = append(quantities, string(h.quantity))
		}
	}
	if quantities == nil && len(series) > 0 {
		quantities = []string{string(series[0].Quantity)}
	} else if quantities == nil {
		quantities = []string{string(stations.Level)}
	}
	type entry struct {
		time, value     float64
		station, column int // the station's first series, and the quantity's place
	}
	var entries []entry
	first := map[string]int{}
	for i, s := range series {
		if _, seen := first[s.Station]; !seen {
			first[s.Station] = i
		}
		for k, t := range s.Times {
			entries = append(entries, entry{t, s.Values[k], first[s.Station], slices.Index(quantities, string(s.Quantity))})
		}
	}
	byRow := func(a, b entry) int { return cmp.Or(cmp.Compare(a.time, b.time), a.station-b.station) }
	slices.SortStableFunc(entries, byRow)

	b := bufio.NewWriter(w)
	writeRow := func(time, station string, values []string) {
		_, _ = b.WriteString(time + "," + station + "," + strings.Join(values, ",") + "\n") // Flush reports it
	}
	writeRow("time_s", "station", quantities)
	values := make([]string, len(quantities))
	for i, e := range entries {
		values[e.column] = strconv.FormatFloat(e.value, 'g', -1, 64)
		if i+1 == len(entries) || byRow(e, entries[i+1]) != 0 {
			writeRow(strconv.FormatFloat(e.time, 'f', -1, 64), input.Cell(series[e.station].Station), values)
			clear(values)
		}
	}
	return b.Flush()
}
