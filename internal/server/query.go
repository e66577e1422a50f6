package server

import (
	"net/http"
	"strings"

	"github.com/xxacf/xxacf/internal/server/collection"
	"github.com/xxacf/xxacf/internal/server/jsonbody"
	"github.com/xxacf/xxacf/pep"
)

// resultFactor times MaxBody bounds a query's result, in which nested nodes repeat.
const resultFactor = 4

func queryByURL(x *exchange, a *collection.Access, id string) (func() error, error) {
	shape := &jsonbody.Shape{}
	pairs := func(name string) map[string]string {
		bound := map[string]string{}
		for _, pair := range x.parameters[name] {
			key, value, ok := strings.Cut(pair, "=")
			if !ok {
				shape.Fail("%s is NAME=VALUE", name)
			}
			bound[key] = value
		}
		return bound
	}
	query := pep.Query{XPath: x.parameters.Get("xpath"), Namespaces: pairs("ns"), Variables: pairs("var")}
	return x.query(a, id, query, shape)
}

func queryByBody(x *exchange, a *collection.Access, id string) (func() error, error) {
	request, shape, err := x.jsonObject()
	if err != nil {
		return nil, err
	}
	pairs := func(name string) map[string]string {
		bound, given := map[string]string{}, jsonbody.Optional[map[string]any](shape, request, "the query", name)
		for key := range given {
			bound[key] = jsonbody.Required[string](shape, given, name, key)
		}
		return bound
	}
	query := pep.Query{XPath: jsonbody.Required[string](shape, request, "the query", "xpath"), Namespaces: pairs("namespaces"), Variables: pairs("variables")}
	return x.query(a, id, query, shape)
}

// jsonObject leaves a mistake in the JSON to the Shape.
func (x *exchange) jsonObject() (map[string]any, *jsonbody.Shape, error) {
	body, err := x.body(jsonSyntax)
	if err != nil {
		return nil, nil, err
	}
	object, err := jsonbody.Parse(body.Data)
	return object, &jsonbody.Shape{Err: err}, nil
}

type queryNode struct {
	XML  string `json:"xml"`
	Text string `json:"text"`
}

func (x *exchange) query(a *collection.Access, id string, query pep.Query, shape *jsonbody.Shape) (func() error, error) {
	if query.XPath == "" {
		shape.Fail("the query has no xpath")
	}
	if shape.Err != nil {
		return nil, refuse(http.StatusBadRequest, "%s", shape.Err)
	}
	result, err := a.Query(id, query)
	if err != nil {
		return nil, err
	}
	if !result.IsNodeSet() {
		value := result.String()
		return func() error { return x.sendJSON(http.StatusOK, jsonType, map[string]string{"value": value}) }, x.checkResult(len(value))
	}
	nodes, size := []queryNode{}, 0
	for _, n := range result.Nodes() {
		node := queryNode{n.XML(), n.Text()}
		nodes = append(nodes, node)
		size += len(`{"xml":"","text":""},`) + len(node.XML) + len(node.Text)
		if err := x.checkResult(size); err != nil {
			return nil, err
		}
	}
	return func() error { return x.sendJSON(http.StatusOK, jsonType, map[string][]queryNode{"nodes": nodes}) }, nil
}

// checkResult lets a result go on growing from size.
func (x *exchange) checkResult(size int) error {
	switch {
	case size > resultFactor*x.MaxBody:
		return refuse(http.StatusUnprocessableEntity, "the result is larger than %d bytes; select fewer nodes", resultFactor*x.MaxBody)
	case size > largeBody && x.ctx.Err() == nil:
		return x.takeLargeSlot()
	}
	return x.ctx.Err()
}
