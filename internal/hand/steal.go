package hand

import (
	"github.com/kprio/kprio/internal/atomics"
	"github.com/kprio/kprio/internal/buckets"
)

// steal looks for items on behalf of the empty hand h, and returns the hand that
// the place now has. It starts at a random victim and tries them all, so that a
// lone pop misses nothing.
func (p *Place[K, V]) steal(h *hand[K, V]) (*hand[K, V], bool) {
	places := len(p.table.slots)
	if places == 1 {
		return h, false
	}
	start := atomics.IntN(places - 1)
	for i := range places - 1 {
		victim := (p.index + 1 + (start+i)%(places-1)) % places
		if p.victims != nil {
			var haul buckets.Haul
			if h.far, haul = p.store.StealHalf(p.victims[victim], h.far); haul != buckets.Nothing {
				p.settle(h, nil, haul)
				return h, true
			}
		}
		if loot := p.rob(&p.table.slots[victim], h); loot != nil {
			p.share(&p.table.slots[victim], h, loot)
			return loot, true
		}
	}
	return h, false
}

// share returns half of loot to a victim that still has the hand left in exchange.
func (p *Place[K, V]) share(victim *slot, left, loot *hand[K, V]) {
	loot.gather() // far was above the victim's floor, not this place's
	if loot.len() < 2 {
		return
	}
	half := p.spare
	loot.near.Deal(&half.near)
	if giveBack(victim, left, half) {
		p.spare = left
		return
	}
	loot.far = half.near.Shed(0, loot.far)
	loot.gather()
}
