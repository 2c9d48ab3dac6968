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

// isOpen is true of a name that leaves open what its column holds.
func (m meaning) isOpen() bool { return m == unknown || m == maybeFrom || m == maybeTo }

func (m meaning) mayBeNode() bool { return m <= maybeTo }

// A claim tells how plainly a name says that its column holds one end of the arcs.
type claim uint8

const (
	byAffix  claim = iota // origin_zip, Station A, user1
	byLetter              // u, i, s
	byStart               // start, end
	byWord                // from, source, target_id
)

// side returns from, to or unknown. In the list above, the meanings of the two sides alternate, from the plainest down.
func (m meaning) side() (meaning, claim) {
	if m < from || m > maybeTo {
		return unknown, 0
	}
	return from + (m-from)%2, byWord - claim(m-from)/2
}

// affixSide returns from, to or unknown for one word of a name.
func affixSide(word string) meaning {
	switch m := meanings[word]; {
	case m == from, m == start, word == "a", word == "1", word == "node", word == "vertex":
		return from
	case m == to, m == end, word == "b", word == "2", word == "neighbor", word == "neighbour":
		return to
	}
	return unknown
}

// byItem turns lists of items round, for looking up the list of an item.
func byItem[K comparable](separator string, lists map[K]string) map[string]K {
	keys := map[string]K{}
	for key, list := range lists {
		for item := range strings.SplitSeq(list, separator) {
			keys[item] = key
		}
	}
	return keys
}

var meanings = byItem(" ", map[meaning]string{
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
})

var (
	unit     = regexp.MustCompile(`[(\[].*`)
	hump     = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	wordOnly = regexp.MustCompile(`[\pL\pN]+`)
	filler   = regexp.MustCompile(`^(?:node|vertex|edge|arc|link|id|name|code|airport|station|city|stop)*(.*?)(?:node|vertex|id|name|code|airport|station|city|stop)*$`)
)

// wordsOf splits a name, in lower case and without its unit. A very long name means nothing.
func wordsOf(name string) []string {
	if len(name) > 100 {
		return []string{"?"}
	}
	return wordOnly.FindAllString(strings.ToLower(hump.ReplaceAllString(unit.ReplaceAllString(name, ""), "$1 $2")), -1)
}

// splitName parts "FromNodeId" into "from" and "nodeid".
func splitName(name string) (core, stem string) {
	joined := strings.Join(wordsOf(name), "")
	if meanings[joined] != unknown {
		return joined, ""
	}
	at := filler.FindStringSubmatchIndex(joined)
	return joined[at[2]:at[3]], joined[:at[2]] + joined[at[3]:]
}

// meaningOf reads names such as "FromNodeId", "source_id" and "Distance (km)".
func meaningOf(name string) meaning {
	if core, _ := splitName(name); core == "" {
		return ignored
	} else if m, ok := meanings[core]; ok {
		return m
	}
	words := wordsOf(name)
	rest := slices.DeleteFunc(slices.Clone(words), func(w string) bool { return len(w) > 1 && meanings[w].namesWeight() })
	switch {
	case len(rest) == len(words):
		return unknown
	case slices.ContainsFunc(rest, func(w string) bool { return len(w) > 1 && meanings[w] != amount }):
		return costPart
	}
	return cost // with its unit, as in distance_km
}

// namesEnds reports whether the names have a word for each end of an arc.
func namesEnds(names []string) bool {
	m := each(names, meaningOf)
	return where(m, from, start) != nil && where(m, to, end) != nil
}

func indexFold(fields []string, name string) int {
	if i := slices.Index(fields, name); i >= 0 {
		return i
	}
	return slices.IndexFunc(fields, func(field string) bool { return strings.EqualFold(strings.TrimSpace(field), name) })
}
