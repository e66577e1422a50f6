package modeltest

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math/big"
	"regexp"
	"strings"
	"time"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

// Key is the secret of every keyed mask.
const Key = "0123456789abcdef0123456789abcdef"

// Mask is one use of a built-in mask, with a naive version of it.
type Mask struct {
	name string
	// parameters are written like "left=1 right=2".
	parameters string
	// madeUp says that the result holds nothing of the value, and so no echo.
	madeUp bool
	// apply is given a trimmed value, and the node at which it starts.
	apply func(value string, at *dom.Node) (masked string, ok bool)
}

// LastTwo keeps the last two characters.
var LastTwo = &Mask{"partial", "right=2", false, lastTwo}

var masks = []*Mask{
	{"constant", "", true, func(string, *dom.Node) (string, bool) { return "***", true }},
	{"constant", "value=", true, func(string, *dom.Node) (string, bool) { return "", true }},
	{"constant", "value=Lee", true, func(string, *dom.Node) (string, bool) { return "Lee", true }},
	{"hash", "key=k length=6", true, func(value string, _ *dom.Node) (string, bool) { return hex.EncodeToString(keyed("", value))[:6], true }},
	{"generalize", "step=10", true, roundDown},
	{"shift", "key=k days=400 per=../@k", true, shiftPerK},
	LastTwo,
	{"generalize", "prefix=3", false, firstThree},
	{"replace", `pattern=\d replacement=#`, false, func(value string, _ *dom.Node) (string, bool) { return digit.ReplaceAllString(value, "#"), true }},
}

var digit = regexp.MustCompile(`\d`)

func keyed(domain, value string) []byte {
	mac := hmac.New(sha256.New, []byte(Key))
	mac.Write([]byte(domain + "\x00" + value))
	return mac.Sum(nil)
}

func lastTwo(value string, _ *dom.Node) (string, bool) {
	characters := []rune(value)
	hidden := len(characters) - 2
	if hidden <= 0 {
		hidden = len(characters)
	}
	return strings.Repeat("*", hidden) + string(characters[hidden:]), true
}

func firstThree(value string, _ *dom.Node) (string, bool) {
	characters := []rune(value)
	return string(characters[:min(3, len(characters))]), true
}

func roundDown(value string, _ *dom.Node) (string, bool) {
	_, isNumber := new(big.Int).SetString(value, 10)
	return value[:len(value)-1] + "0", isNumber
}

func shiftPerK(value string, at *dom.Node) (string, bool) {
	const longest = "20060102150405"
	k := at.Parent.Attribute("", "k")
	if k == nil || trim(k.Value) == "" || len(value) < 4 || len(value) > len(longest) || len(value)%2 == 1 || digit.ReplaceAllString(value, "") != "" {
		return "", false
	}
	layout := longest[:len(value)]
	date, err := time.Parse(layout, value)
	days := int(binary.BigEndian.Uint64(keyed("\xffshift", trim(k.Value)))%800) - 400
	if days >= 0 {
		days++
	}
	return date.AddDate(0, 0, days).Format(layout), err == nil
}

func trim(text string) string { return strings.Trim(text, dom.Space) }

func (p *Policy) maskXML() string {
	if p.Mask == nil {
		return ""
	}
	text := "<mask name='" + p.Mask.name + "'"
	if p.Everywhere {
		text += " everywhere='true'"
	}
	text += ">"
	for parameter := range strings.FieldsSeq(p.Mask.parameters) {
		name, value, _ := strings.Cut(parameter, "=")
		text += "<parameter name='" + name + "' value='" + value + "'/>"
	}
	return text + "</mask>"
}
