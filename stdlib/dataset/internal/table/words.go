package table

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/tailbook/tailbook/stdlib/dataset/internal/cell"
)

// The words that give a heading or a label its meaning.
const (
	dateWords    = "date dates datetime datum fecha data dato дата tarih 日期 日付 날짜 timestamp tradedate caldt yyyymmdd yyyymm"
	yearWords    = "year years yr jahr année annee año ano anno jaar"
	monthWords   = "month months mon monat mois mes mês mese maand"
	quarterWords = "quarter qtr quartal trimestre"
	dayWords     = "day tag jour día dia giorno dag"
	timeWords    = "time period periode période periodo week dt ts"
	labelWords   = "code id ticker symbol name tenor maturity term isin cusip sedol note notes comment comments remark remarks description label"
	summaryWords = "total totals subtotal sum average avg ave mean median annual min max minimum maximum highest lowest count rows records observations summe gesamt moyenne promedio"
	noteWords    = "source sources note notes quelle fuente fonte copyright disclaimer downloaded exported generated updated"
	unitWords    = "unit units percent cent pct index points million millions billion billions thousand thousands bps shares yyyy"
)

var camelCase = regexp.MustCompile(`([a-z])([A-Z])`)

func words(s string) []string {
	s = camelCase.ReplaceAllString(s, "$1 $2")
	return strings.FieldsFunc(strings.ToLower(s), func(r rune) bool { return !unicode.IsLetter(r) })
}

func among(word string, lists ...string) bool {
	return slices.ContainsFunc(lists, func(list string) bool { return strings.Contains(" "+list+" ", " "+word+" ") })
}

// mentions reports whether any word of s is in one of the lists.
func mentions(s string, lists ...string) bool {
	return slices.ContainsFunc(words(s), func(word string) bool { return among(word, lists...) })
}

// is reports whether s is a single word, from one of the lists.
func is(s string, lists ...string) bool {
	w := words(s)
	return len(w) == 1 && among(w[0], lists...) && !strings.ContainsAny(s, "0123456789")
}

// namesDates reports whether a heading is made for a column of dates:
// "Trade date" and "Year/Month" are, "Day Price" and "10 Year" are not.
func namesDates(heading string) bool {
	w := words(heading)
	if len(w) == 0 || strings.ContainsAny(heading[:1], "0123456789") {
		return false
	}
	if len(w) > 1 && slices.ContainsFunc(w, func(word string) bool { return word != "data" && among(word, dateWords) }) {
		return !mentions(heading, "to")
	}
	return !slices.ContainsFunc(w, func(word string) bool {
		return !among(word, dateWords, yearWords, monthWords, quarterWords, dayWords, timeWords, "of end ending unix open utc")
	})
}

func isUnit(s string) bool {
	return cell.IsUnit(s) || strings.HasPrefix(s, "(") || strings.HasPrefix(s, "[") || is(s, unitWords)
}
