"""An airline's own rule with no pattern to it: it forbids some pairings, and makes others dearer."""


def rule(pairing):
    mark = sum(leg.flight.block // 30 + leg.operated for leg in pairing.legs) % 4
    return (False, 250.0, True, True)[mark]
