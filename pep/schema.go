package pep

import (
	"fmt"
	"sync"

	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/xml/xsd"
)

// schemaCache loads each XML Schema when an operation first needs it.
type schemaCache struct {
	locations map[string]string

	mu     sync.Mutex
	loaded map[*policy.Schema]*xsd.Schema
}

// maxCachedSchemas keeps reloaded policy sets from piling up.
const maxCachedSchemas = 64

// of returns nil for a schema that has no location.
func (c *schemaCache) of(schema *policy.Schema) (*xsd.Schema, error) {
	if schema == nil || schema.Location == "" {
		return nil, nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if known := c.loaded[schema]; known != nil {
		return known, nil
	}
	loaded, err := xsd.Load(schema.Location, xsd.Options{Locations: c.locations})
	if err != nil {
		return nil, fmt.Errorf("%w of %q: %w", policy.ErrSchemaFile, schema.ID, err)
	}
	if c.loaded == nil || len(c.loaded) == maxCachedSchemas {
		c.loaded = map[*policy.Schema]*xsd.Schema{}
	}
	c.loaded[schema] = loaded
	return loaded, nil
}
