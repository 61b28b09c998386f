package weather

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"time"

	"swe-da/internal/format/input"
)

// HURDAT2 heads each storm with its number, name and count of rows. These are the columns of a row.
const hurdatDay, hurdatHour, hurdatLat, hurdatLon, hurdatWind, hurdatPressure, hurdatRadius = 0, 1, 4, 5, 6, 7, 20

var (
	hurdatRow   = regexp.MustCompile(`(?mi)^[ "]*\d{8}[ "]*[,;\t][ "]*\d{1,4}[ "]*[,;\t].*\d[NS][ "]*[,;\t]`)
	hurdatStorm = regexp.MustCompile(`^[A-Z]{2}\d{6}$`)
)

func parseHURDAT(path, text string, o Options) (*track, error) {
	delimiter := delimiterAt(text, hurdatRow.FindStringIndex(text)[0])
	all := []*listing{{names: []string{"unnumbered", "unnamed"}}} // for rows that were copied without their heading
	for n, line := range input.Lines(text) {
		row, storm := splitRow(n, line, delimiter), all[len(all)-1]
		if hurdatStorm.MatchString(row.Cell(0)) {
			all = append(all, &listing{names: []string{row.Cell(0), row.Cell(1)}})
			continue
		}
		if isRemark(row) || len(all) == 1 && storm.rows == nil && !hurdatRow.MatchString(line) {
			continue
		}
		c := &cellReader{path: path, row: row}
		// A spreadsheet takes the noughts off the front of the hour.
		when, err := time.Parse("200601021504", row.Cell(hurdatDay)+fmt.Sprintf("%04s", row.Cell(hurdatHour)))
		if err != nil || len(row.Cells) <= hurdatPressure {
			c.fail("if the file was cut short, download it again", "%s is no HURDAT2 row, with a date, a position, a wind and a pressure", input.Quote(line))
			return nil, c.err
		}
		if err := o.NeedStart(path, n, when); err != nil {
			return nil, err
		}
		storm.rows, storm.times = append(storm.rows, row), append(storm.times, o.Since(when))
	}
	storm, err := choose(path, all, o)
	if err != nil {
		return nil, err
	}
	t := &track{}
	for i, row := range storm.rows {
		c := &cellReader{path: path, row: row}
		f := fix{lat: c.degrees(hurdatLat, "NS", 90), lon: c.degrees(hurdatLon, "EW", 360)}
		if c.intensity(&f, hurdatWind, hurdatPressure, hurdatRadius); c.err != nil {
			return nil, c.err
		}
		t.add(storm.times[i], f, row.Line)
	}
	return t, nil
}

// degrees reads a latitude or a longitude such as 70.5W. With no hemispheres, it reads a signed number.
func (c *cellReader) degrees(column int, hemispheres string, most float64) float64 {
	cell := c.row.Cell(column)
	v, ok := input.Number(strings.Replace(strings.TrimRight(cell, hemispheres), ",", ".", 1))
	if !ok || math.Abs(v) > most || hemispheres != "" && !strings.ContainsAny(cell, hemispheres) {
		c.fail("write it in degrees, as the other rows do", "%s is no position", input.Quote(cell))
	}
	if hemispheres != "" && strings.HasSuffix(cell, hemispheres[1:]) {
		return -v
	}
	return v
}
