package cell

import "strings"

// months holds the months' names and abbreviations in English, German, French,
// Spanish, Portuguese, Italian and Dutch.
var months = func() map[string]int {
	byName := map[string]int{}
	for i, names := range [...]string{
		"jan january januar jän jänner janv janvier ene enero janeiro gen gennaio januari",
		"feb february februar fév févr février fevr fevrier febrero fev fevereiro febbraio februari",
		"mar march mär märz mrz mars marzo março mrt maart",
		"apr april avr avril abr abril aprile",
		"may mai mayo maio mag maggio mei",
		"jun june juni juin junio junho giu giugno",
		"jul july juli juil juillet julio julho lug luglio",
		"aug august août aout ago agosto augustus",
		"sep sept september septembre septiembre set setembro settembre",
		"oct october okt oktober octobre octubre out outubro ott ottobre",
		"nov november novembre noviembre novembro",
		"dec december dez dezember déc décembre decembre dic diciembre dezembro dicembre",
	} {
		for name := range strings.FieldsSeq(names) {
			byName[name] = i + 1
		}
	}
	return byName
}()

// fillers may stand anywhere in a date and add nothing to it.
var fillers = set(`mon tue tues wed thu thur thurs fri sat sun monday tuesday wednesday thursday friday saturday sunday`)

// suffixes may follow a part of a date: ordinals, the M of 2020M01, and the
// flags for provisional and revised figures.
var suffixes = set(`st nd rd th er of de m p r 年 月 日 년 월 일`)

func set(words string) map[string]bool {
	members := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		members[word] = true
	}
	return members
}
