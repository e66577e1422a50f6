package mask

import (
	"context"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

func constant(p *parameters, _ *Mask) function {
	value := p.verbatim("value", Placeholder)
	return func(context.Context, Input) (string, error) { return value, nil }
}

func partial(p *parameters, m *Mask) function {
	left := p.number("left", 0, 0, math.MaxInt32)
	right := p.number("right", 0, 0, math.MaxInt32)
	char := p.verbatim("char", "*")
	if utf8.RuneCountInString(char) != 1 {
		p.problem("parameter char is %q, but must be one character", char)
	}
	m.KeepsText = left > 0 || right > 0
	return func(_ context.Context, in Input) (string, error) {
		length := utf8.RuneCountInString(in.Value)
		if length-left <= right {
			return strings.Repeat(char, length), nil
		}
		end := in.Value[len(firstCharacters(in.Value, length-right)):]
		return firstCharacters(in.Value, left) + strings.Repeat(char, length-left-right) + end, nil
	}
}

func firstCharacters(text string, count int) string {
	for offset := range text {
		if count == 0 {
			return text[:offset]
		}
		count--
	}
	return text
}

// groupReference matches $$, $name and ${name} as package regexp reads them.
var groupReference = regexp.MustCompile(`\$(?:\$|([\pL\p{Nd}_]+)|\{([\pL\p{Nd}_]+)\})`)

func replace(p *parameters, m *Mask) function {
	p.require("pattern", "replacement")
	source := p.verbatim("pattern", "")
	replacement := p.verbatim("replacement", "")
	pattern, err := regexp.Compile(source)
	switch {
	case err != nil:
		p.problem("parameter pattern is no RE2 pattern: %s", strings.Join(strings.Fields(err.Error()), " "))
		return nil
	case source == "" && p.has("pattern"):
		p.problem("parameter pattern is empty")
	}
	for _, reference := range groupReference.FindAllStringSubmatch(replacement, -1) {
		if name := reference[1] + reference[2]; name != "" && !hasGroup(pattern, name) {
			p.problem("parameter replacement has %s, but the pattern has no such group; write ${1} to end a group's name, and $$ for a dollar sign", reference[0])
		}
	}
	m.KeepsText = true
	return func(_ context.Context, in Input) (string, error) {
		return pattern.ReplaceAllString(in.Value, replacement), nil
	}
}

func hasGroup(pattern *regexp.Regexp, name string) bool {
	number, err := strconv.Atoi(name)
	return err == nil && number <= pattern.NumSubexp() || pattern.SubexpIndex(name) >= 0
}
