package predicates

import (
	"errors"
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/xxacf/xxacf/internal/base/textfile"
)

// parseGeoJSON collects the polygons of any GeoJSON object (RFC 7946). The
// decoder in orb would link a MongoDB driver into every embedder.
func parseGeoJSON(data []byte) (orb.MultiPolygon, error) {
	object, err := textfile.JSONObject(data)
	if err != nil {
		return nil, err
	}
	return polygonsOf(object)
}

func polygonsOf(value any) (orb.MultiPolygon, error) {
	object, _ := value.(map[string]any)
	switch kind, _ := object["type"].(string); kind {
	case "Polygon":
		return polygon(object["coordinates"])
	case "MultiPolygon":
		return collect(object["coordinates"], "polygons", polygon)
	case "Feature":
		return polygonsOf(object["geometry"])
	case "FeatureCollection":
		return collect(object["features"], "features", polygonsOf)
	case "GeometryCollection":
		return collect(object["geometries"], "geometries", polygonsOf)
	default:
		return nil, fmt.Errorf("type %q has no area; use a Polygon or a MultiPolygon", kind)
	}
}

func collect[S ~[]E, E any](value any, what string, parse func(any) (S, error)) (S, error) {
	list, _ := value.([]any)
	if len(list) == 0 {
		return nil, fmt.Errorf("expected a list of %s", what)
	}
	var all S
	for _, item := range list {
		some, err := parse(item)
		if err != nil {
			return nil, err
		}
		all = append(all, some...)
	}
	return all, nil
}

func polygon(value any) (orb.MultiPolygon, error) {
	rings, err := collect(value, "rings", ring)
	return orb.MultiPolygon{rings}, err
}

func ring(value any) (orb.Polygon, error) {
	points, err := collect(value, "positions", position)
	if err != nil {
		return nil, err
	}
	if len(points) < 4 || points[0] != points[len(points)-1] {
		return nil, errors.New("a ring needs four or more positions, the last equal to the first")
	}
	for i, p := range points[1:] {
		if span := math.Abs(p.Lon() - points[i].Lon()); span > 180 && span < 360 {
			return nil, errors.New("an edge spans more than 180 degrees; cut a polygon that crosses the antimeridian in two")
		}
	}
	return orb.Polygon{points}, nil
}

func position(value any) (orb.Ring, error) {
	if list, _ := value.([]any); len(list) >= 2 {
		if p := (orb.Point{numberOrNaN(list[0]), numberOrNaN(list[1])}); onEarth(p) {
			return orb.Ring{p}, nil
		}
	}
	return nil, fmt.Errorf("%.40s is not a position like [19.85, 45.25] (longitude, latitude)", fmt.Sprint(value))
}
