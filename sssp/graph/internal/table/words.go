package table

import (
	"regexp"
	"slices"
	"strings"
)

// A meaning is what the name of a column says about it.
type meaning uint8

const (
	unknown   meaning = iota
	from              // leaves no doubt that its row is a header
	to                // likewise
	start             // means from, unless another column does
	end               // likewise for to
	maybeFrom         // may as well be the name of a node
	maybeTo           // likewise
	weight            // the word itself
	cost              // another word for it
	costPart          // has such a word, but may mean something else, as weight_limit does
	amount            // the weight, if there is no better
	ignored           // a row number or a date
)

func (m meaning) namesWeight() bool { return m == weight || m == cost || m == costPart }

var meanings = func() map[string]meaning {
	m := map[string]meaning{}
	for meaning, words := range map[meaning]string{
		from: "from source src origin orig sender node1 vertex1 id1 nodea " +
			"von quelle origen origem origine desde depart départ van från fra от откуда 起点 始点 출발",
		to: "to target tgt trg dst dest destination receiver recipient node2 vertex2 id2 nodeb " +
			"nach ziel destino destinazione hasta hacia cible arrivee arrivée naar till til до куда 终点 終点 도착",
		start:     "start departure",
		end:       "end arrival",
		maybeFrom: "u i s v1 n1 de da",
		maybeTo:   "v j t v2 n2 vers à para",
		weight:    "weight weights wt wgt w gewicht poids peso vikt вес 权重 重み",
		cost: "cost costs distance dist length len traveltime kosten distanz entfernung länge laenge afstand " +
			"coût cout longueur coste costo custo distancia distância distanza расстояние 距离 距離 거리",
		amount:  "count value val km miles meters metres minutes seconds duration time price fare latency delay dauer durée",
		ignored: "index idx key row no nr unnamed0 timestamp ts unixts unixtime epoch date datetime year created createdat",
	} {
		for word := range strings.FieldsSeq(words) {
			m[word] = meaning
		}
	}
	return m
}()

var (
	unit     = regexp.MustCompile(`[(\[].*`)
	hump     = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	wordOnly = regexp.MustCompile(`[\pL\pN]+`)
	filler   = regexp.MustCompile(`^(?:node|vertex|edge|arc|link|id|name|code|airport|station|city|stop)*(.*?)(?:node|vertex|id|name|code|airport|station|city|stop)*$`)
)

// maxNameBytes is the length past which a name means nothing.
const maxNameBytes = 100

// wordsOf splits a name, in lower case and without its unit.
func wordsOf(name string) []string {
	return wordOnly.FindAllString(strings.ToLower(hump.ReplaceAllString(unit.ReplaceAllString(name, ""), "$1 $2")), -1)
}

// meaningOf reads names such as "FromNodeId", "source_id" and "Distance (km)".
func meaningOf(name string) meaning {
	if len(name) > maxNameBytes {
		return unknown
	}
	words := wordsOf(name)
	joined := strings.Join(words, "")
	if m, ok := meanings[joined]; ok {
		return m
	}
	core := filler.FindStringSubmatch(joined)[1]
	if core == "" {
		return ignored
	}
	if m, ok := meanings[core]; ok {
		return m
	}
	rest := slices.DeleteFunc(slices.Clone(words), func(w string) bool { return len(w) > 1 && meanings[w].namesWeight() })
	switch {
	case len(rest) == len(words):
		return unknown
	case slices.ContainsFunc(rest, func(w string) bool { return len(w) > 1 && meanings[w] != amount }):
		return costPart
	}
	return cost // with its unit, as in distance_km
}

// columnsThatMean returns the columns of a header that have one of the meanings.
func columnsThatMean(header []meaning, oneOf ...meaning) (columns []int) {
	for i := range header {
		if slices.Contains(oneOf, header[i]) {
			columns = append(columns, i)
		}
	}
	return columns
}

func meaningsOf(names []string) []meaning {
	out := make([]meaning, len(names))
	for i, name := range names {
		out[i] = meaningOf(name)
	}
	for weak, strong := range map[meaning]meaning{start: from, end: to} {
		// Of "source", "source_name" and "start", the first holds the nodes.
		bare := slices.IndexFunc(names, func(name string) bool { return meanings[strings.ToLower(name)] == strong })
		taken := slices.Contains(out, strong)
		for i, m := range out {
			switch {
			case m == weak && !taken:
				out[i] = strong
			case m == weak, m == strong && bare >= 0 && meanings[strings.ToLower(names[i])] != strong:
				out[i] = ignored
			}
		}
	}
	return out
}

func hasBoth(header []meaning, a, b meaning) bool {
	return slices.Contains(header, a) && slices.Contains(header, b)
}
