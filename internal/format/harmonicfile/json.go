package harmonicfile

import (
	"cmp"
	"encoding/json"
	"strings"

	"swe-da/internal/format/input"
)

// station is an object of NOAA's or of TICON's that may hold constants.
type station struct {
	Name, ID, Units     input.Scalar
	Lat, Lng            input.Scalar
	Latitude, Longitude input.Scalar
	Self                input.Scalar
	Source              json.RawMessage
	// Stations wraps NOAA's answer about a station.
	Stations []station
	// NOAA is a list in harcon.json, and in the answer about a station it is that file's object.
	NOAA  json.RawMessage `json:"HarmonicConstituents"`
	TICON []constituent   `json:"harmonic_constituents"`
}

type constituent struct {
	Name, Amplitude, Phase, Speed input.Scalar
	GMT                           input.Scalar `json:"phase_GMT"`
	UTC                           input.Scalar `json:"phase_UTC"`
}

func (r *reader) json(text string) error {
	var s station
	if strings.HasPrefix(strings.TrimSpace(text), "[") {
		if err := input.DecodeJSON(r.file, text, &s.Stations); err != nil {
			return err
		}
		return r.station(s, Site{}, nil)
	}
	if err := input.DecodeJSON(r.file, text, &s); err != nil {
		return err
	}
	return r.station(s, Site{}, append(input.JSONLines(text, "HarmonicConstituents"), input.JSONLines(text, "harmonic_constituents")...))
}

// station reads an object and those within it. Lines are its constants', where known.
func (r *reader) station(s station, at Site, lines []int) error {
	for _, inner := range s.Stations {
		if err := r.station(inner, Site{}, nil); err != nil {
			return err
		}
	}
	at = s.describe(at)
	list := s.TICON
	if len(s.NOAA) > 0 {
		var inner station
		if s.NOAA[0] == '{' && json.Unmarshal(s.NOAA, &inner) == nil {
			return r.station(inner, at, nil)
		}
		if json.Unmarshal(s.NOAA, &list) != nil {
			return r.errorf(0, "download the file again", "HarmonicConstituents is not a list of constituents")
		}
	}
	if len(list) == 0 {
		return nil
	}
	metres, err := r.metres(input.Statement{Unit: s.unit(), Text: s.unit()})
	for i := 0; i < len(list) && err == nil; i++ {
		line := 0
		if len(lines) == len(list) {
			line = lines[i]
		}
		err = r.constituent(list[i], at, metres, line)
	}
	return err
}

// unit is that of the amplitudes. TICON's are always in metres.
func (s station) unit() string {
	switch unit := strings.ToLower(string(s.Units)); {
	case unit == "metric" || unit == "" && len(s.TICON) > 0:
		return "m"
	case unit == "english":
		return "ft"
	default:
		return unit
	}
}

// describe adds what the object says of its name and position.
func (s station) describe(at Site) Site {
	var source struct{ ID input.Scalar }
	_ = json.Unmarshal(s.Source, &source) // a source that is no object has no ID
	// harcon.json names its station only in its own address.
	_, address, _ := strings.Cut(string(s.Self), "/stations/")
	address, _, _ = strings.Cut(address, "/")
	at.Station, at.ID = cmp.Or(at.Station, input.Name(string(s.Name))), cmp.Or(at.ID, string(s.ID), string(source.ID), address)
	lon, lonOK := input.Number(string(cmp.Or(s.Longitude, s.Lng)))
	lat, latOK := input.Number(string(cmp.Or(s.Latitude, s.Lat)))
	if lonOK && latOK {
		at.Position, at.Geographic = &[2]float64{lon, lat}, true
	}
	return at
}

func (r *reader) constituent(c constituent, at Site, metres float64, line int) error {
	amplitude, amplitudeOK := input.Number(string(c.Amplitude))
	phase, phaseOK := input.Number(string(cmp.Or(c.GMT, c.UTC, c.Phase)))
	if !amplitudeOK || !phaseOK {
		r.skip(line)
		return nil
	}
	speed, _ := input.Number(string(c.Speed))
	return r.add(at, Constant{Name: string(c.Name), Amplitude: amplitude * metres, Phase: phase, Speed: speed, Line: line})
}
