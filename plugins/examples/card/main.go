// Command card is an xxacf plugin whose mask hides the middle of a payment card
// number, and leaves a number that still passes the Luhn check.
//
// 4111 1111 1111 1111 becomes 4111 1100 0009 1111. The result is made from the
// digits that are kept alone, so it tells nothing more about the others.
package main

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strconv"

	"github.com/xxacf/xxacf/plugins/sdk"
)

const (
	// lastDigits is how many digits stay at the end.
	lastDigits = 4
	// The digits at the start name the issuer.
	defaultLeft, maxLeft = 6, 8
	minHidden            = 3
)

var cardNumber = regexp.MustCompile(`^\d([ -]?\d){11,18}$`)

func main() {
	sdk.Serve(sdk.Plugin{Masks: []sdk.Mask{{
		Name:        "card",
		Description: "keeps a card number's first digits, its last four and a valid Luhn sum",
		Parameters:  []sdk.Parameter{{Name: "left", Description: "how many digits stay at the start: 0 to 8, by default 6"}},
		Validate: func(use sdk.Use) error {
			_, err := leftOf(use)
			return err
		},
		Apply: func(_ context.Context, value string, r *sdk.MaskRequest) (string, error) {
			left, err := leftOf(r.Use)
			if err != nil {
				return "", err
			}
			return maskCard(value, left)
		},
	}}})
}

func leftOf(use sdk.Use) (int, error) {
	if use.Parameters["left"] == nil {
		return defaultLeft, nil
	}
	left, err := strconv.Atoi(use.Parameter("left"))
	if err != nil || left < 0 || left > maxLeft {
		return 0, fmt.Errorf("left must be a number from 0 to %d", maxLeft)
	}
	return left, nil
}

func maskCard(value string, left int) (string, error) {
	if !cardNumber.MatchString(value) {
		return "", errors.New("a card number has 12 to 19 digits, perhaps parted by spaces or hyphens")
	}
	number := []byte(value)
	var places []int
	for i, c := range number {
		if c != ' ' && c != '-' {
			places = append(places, i)
		}
	}
	hidden := places[left : len(places)-lastDigits]
	if len(hidden) < minHidden {
		return "", errors.New("too few digits would be hidden")
	}
	for _, i := range hidden {
		number[i] = '0'
	}
	// One of the ten digits makes the sum right, wherever it stands.
	for !passesLuhn(number, places) {
		number[hidden[len(hidden)-1]]++
	}
	return string(number), nil
}

func passesLuhn(number []byte, places []int) bool {
	sum := 0
	for n, i := range places {
		digit := int(number[i] - '0')
		if (len(places)-n)%2 == 0 {
			digit *= 2
		}
		sum += digit/10 + digit%10
	}
	return sum%10 == 0
}
