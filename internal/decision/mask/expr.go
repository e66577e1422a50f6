package mask

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/xxacf/xxacf/internal/condition/safeexpr"
	"github.com/xxacf/xxacf/pip"
)

// valueName is how an expression names the value that it masks.
const valueName = "value"

func expression(p *parameters, m *Mask) function {
	program, err := safeexpr.Compile(p.text(), false, valueName)
	if err != nil {
		p.problem("%w", err)
		return nil
	}
	m.KeepsText = true
	m.ReadsAttributes = slices.ContainsFunc(program.Reads, func(name string) bool { return name != valueName })
	return func(ctx context.Context, in Input) (string, error) {
		result, err := program.Run(ctx, valueAndAttributes{in.Attributes, in.Value})
		if err != nil {
			return "", errors.New(err.Error()) // drops the detail for operators, which may quote the value
		}
		return asText(result)
	}
}

type valueAndAttributes struct {
	*pip.Context
	value string
}

func (v valueAndAttributes) Get(ctx context.Context, name string) (any, error) {
	if name == valueName {
		return v.value, nil
	}
	return v.Context.Get(ctx, name)
}

func asText(result any) (string, error) {
	switch r := result.(type) {
	case string:
		return checked(r)
	case bool:
		return strconv.FormatBool(r), nil
	case int:
		return strconv.Itoa(r), nil
	case float64:
		if !math.IsNaN(r) && !math.IsInf(r, 0) {
			return strconv.FormatFloat(r, 'f', -1, 64), nil
		}
	}
	return "", errors.New("the expression gave no text, number or boolean")
}
