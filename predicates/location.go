package predicates

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
	"github.com/paulmach/orb/planar"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/internal/base/files"
)

var locationPredicate = Definition{
	Name:       "location",
	Parameters: []Parameter{{Name: "center"}, {Name: "radius"}, {Name: "geojson"}, {Name: "attribute"}},
	TakesText:  true,
	Stable:     true,
	Compile:    compileLocation,
}

// meanRadius is the Earth's, in metres. orb uses the equator's, which is larger.
const meanRadius = 6_371_008.8

func compileLocation(spec Spec) (Func, error) {
	name, errName := attributeName(spec, "env.location")
	inside, errArea := parseArea(spec)
	return func(ctx context.Context, in Input) (bool, error) {
		value, err := in.Attributes.Get(ctx, name)
		if err != nil {
			return false, err
		}
		point, ok := parsePoint(value)
		if !ok {
			return false, fault.New(nil, `attribute %s is not a place like "45.25,19.85" (latitude, longitude)`, name)
		}
		return inside(point), nil
	}, errors.Join(errName, errArea)
}

func parseArea(spec Spec) (func(orb.Point) bool, error) {
	center, radius, path := spec.Value("center"), spec.Value("radius"), spec.Value("geojson")
	switch inline := !isBlank(spec.Text); {
	case center != "" && radius != "" && path == "" && !inline:
		return parseCircle(center, radius)
	case center+radius != "" || inline == (path != ""):
		return nil, errors.New("it needs exactly one area: center with radius, a geojson file, or GeoJSON as its text")
	case inline:
		return parseRegion("its text", []byte(spec.Text))
	}
	if !filepath.IsAbs(path) {
		path = filepath.Join(spec.Dir, path)
	}
	data, err := files.ReadFile(spec.FS, path)
	if err != nil {
		return nil, fmt.Errorf("parameter geojson: %w", err)
	}
	return parseRegion(path, data)
}

func parseRegion(source string, data []byte) (func(orb.Point) bool, error) {
	polygons, err := parseGeoJSON(data)
	if err != nil {
		return nil, fmt.Errorf("GeoJSON in %s: %w", source, err)
	}
	return func(p orb.Point) bool { return planar.MultiPolygonContains(polygons, p) }, nil
}

func parseCircle(centerText, radiusText string) (func(orb.Point) bool, error) {
	var errs []error
	center, ok := parsePoint(centerText)
	if !ok {
		errs = append(errs, fmt.Errorf("parameter center: %q is not a latitude and a longitude like 45.25,19.85", centerText))
	}
	text := strings.ToLower(radiusText)
	amount := strings.TrimRight(text, "kmift")
	radius := numberOrNaN(amount) * map[string]float64{"": 1, "m": 1, "km": 1000, "mi": 1609.344, "ft": 0.3048}[text[len(amount):]]
	if !(radius > 0) || math.IsInf(radius, 0) {
		errs = append(errs, fmt.Errorf("parameter radius: %q is not a distance like 500m, 2.5km or 1mi", radiusText))
	}
	return func(p orb.Point) bool {
		// Rounding can make the distance to the antipode NaN.
		distance := geo.DistanceHaversine(center, p) / orb.EarthRadius * meanRadius
		return distance <= radius || radius >= math.Pi*meanRadius
	}, errors.Join(errs...)
}

// parsePoint takes "latitude,longitude", a map with those keys, or a GeoJSON
// Point. It refuses a bare list, whose order would be a guess.
func parsePoint(value any) (orb.Point, bool) {
	var latitude, longitude any
	switch v := value.(type) {
	case string:
		latitude, longitude, _ = strings.Cut(v, ",")
	case map[string]any:
		latitude = cmp.Or(v["latitude"], v["lat"])
		longitude = cmp.Or(v["longitude"], v["lon"], v["lng"])
		if position, _ := v["coordinates"].([]any); v["type"] == "Point" && len(position) >= 2 {
			longitude, latitude = position[0], position[1]
		}
	}
	point := orb.Point{numberOrNaN(longitude), numberOrNaN(latitude)}
	return point, onEarth(point)
}

func onEarth(p orb.Point) bool { return math.Abs(p.Lon()) <= 180 && math.Abs(p.Lat()) <= 90 }

func numberOrNaN(value any) float64 {
	switch v := value.(type) {
	case int:
		return float64(v)
	case float64:
		return v
	case string:
		if f, err := strconv.ParseFloat(strings.TrimSpace(v), 64); err == nil {
			return f
		}
	}
	return math.NaN()
}
