package adcirc

import (
	"time"

	"swe-da/internal/format/casefile"
)

// weather carries over a storm track. ADCIRC's other kinds of wind file have no counterpart.
func (im *importer) weather() error {
	nws := im.setting("NWS").code()
	path, found := find(im.dir, "fort.22")
	wind, date := im.run.wind(), im.setting("WTIMINC")
	switch track := wind == 8 || wind == 19 || wind == 20; {
	case nws == 0:
		return nil
	case !track || !im.mesh.LonLat:
		im.omitSetting("NWS", "wind, air pressure or waves", "the case has no weather: add [weather] with a series, a NetCDF grid or a storm track")
		return nil
	case !found:
		im.omitSetting("NWS", "a storm track", "there is no fort.22, so the case has no weather")
		return nil
	}
	start := time.Date(date.code(), time.Month(date.at(1)), int(date.at(2)), int(date.at(3)), 0, 0, 0, time.UTC)
	if len(date.values) < 4 || start.Year() < 1800 || start.Year() > 3000 || start.Day() != int(date.at(2)) || int(start.Month()) != int(date.at(1)) {
		return im.fault(date.line, "give the year, month, day and hour of the cold start", "NWS = %d needs a date on this line", nws)
	}
	im.c.Time.Start = start
	im.c.Weather = &casefile.Weather{Track: casefile.Path(path), Ramp: im.ramp(weatherRamp), MaxDrag: 0.0035}
	im.longestStep = min(im.longestStep, stormStep)
	im.omitSetting("NWS", "ADCIRC's own vortex, its boundary layer factor and any waves", "a symmetric Holland storm follows the track in fort.22")
	im.say("weather", "the storm track in fort.22, from %s", start.Format(time.RFC3339))
	return nil
}
