"""The words at which a sentence for patients turns from listing to advising, denying or explaining. Model-labelled."""

import re

from dress_assets.labels.sources.reading.medical_words import PEOPLE
from dress_assets.vocabulary.ingredients import word_set


def pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


_ADVERB = r"(?:(?:also|very|then|still|even|only|often|sometimes|[a-z]{3,}ly) ){0,3}"
_MAY = rf"(?:may|can|could|might|will|would) {_ADVERB}"
_IS = rf"(?:is|are|was|were|{_MAY}be|ha(?:s|ve) {_ADVERB}been) {_ADVERB}"
_NOT = r"(?:(?:is|are|was|were|has|have|do|does|did|will|should|would)(?: not|n.t| never)|won.t)"
_SEEN = r"(?:reported|seen|observed|experienced|noticed|noted|found|described|recorded|detected)"
_GET = r"(?:get|gets|notice|experiences?|develops?|suffer(?: from)?)"
_PEOPLE = "|".join(sorted(PEOPLE | {"anyone", "someone", "users"}))
_THE_DRUG = r"(?:it|this|these|them|the|your|any|(?-i:[A-Z]))"
_OPENS_A_CLAUSE = r"(?:^|(?<=[,;:–—-] )|(?<=and )|(?<=so )|(?<=or )|(?<=but )|(?<=then ))"
_NOT_ONCE_BEGUN = r"(?![^.]{0,150}\b(?:more|further|again|next|get|notice|experience|develop|occurs?|side.effects?)\b)"

_NEGATED = (
    rf"(?:{_NOT}|(?:may|might|must) not)(?! (?:yet )?known(?! (?:whether|if|to)))|none of|no.?one|nobody|nor"
    rf"|no (?:{_PEOPLE}|signs?|study|studies)"
)
_UNSEEN = (
    r"(?:does|do) not (?:improve|get better)|(?:in )?animal (?:studies|tests)|in (?:animals|rats|mice)|"
    rf"{_NOT} {_ADVERB}(?:been |be )?(?:{_SEEN}|expected|occur(?:red)?|happen(?:ed)?|caused by|due to|more common"
    r"|an? (?:\w++ )?side.effect)(?! (?:above|below|in (?:this|all|every)|to (?!occur|happen)|often|very|by you))"
    r"|(?:is|are) (?:very )?unlikely(?! to (?:cause|make|be|last))|(?:is|are|may be) (?:\w++ ){0,5}risk factors?"
    r"|itself (?:can|may)|no (?:more|less) (?:common|frequent|often|likely)"
    r"|(?:followed|following|after|in) (?:an )?overdos\w++|(?:increases?|raises?) (?:the|this|that|your) (?:risk"
    r"|chances?)(?= of (?:this|these|it)\b|\W*+$)"
)
_DENIED = (
    rf"(?:{_NOT}|cannot|unlikely to|less likely to) {_ADVERB}(?:been "
    r"|be )?(?:(?:known|shown|thought|found|expected|seem|appear|likely) to )?(?:causes?|lead to|associated|linked"
    r"|increase|raise|make you|give you|affect|result in|mean)"
    r"|no (?:\w++ ){0,2}(?:evidence|reports?|cases?|links?|risk|increase in|association|effects? on)"
    r"|(?:reduc|lower|decreas)\w++ (?:the|this|your) (?:risk|chances?)|protects? (?:you )?(?:against|from)|overdos\w++"
    r"|(?:take|takes|taken|taking|took|use|used|using|swallow\w*+) (?:too (?:much|many)|more than (?:you|the))"
    rf"|(?:do not|don.t|should not|must not|never) (?:take|use|give|be given){_NOT_ONCE_BEGUN}"
    rf"|before (?:taking|using|starting|you (?:take|use|start)){_NOT_ONCE_BEGUN}|not (?:be )?(?:suitable|recommended)"
    r"|with caution|risk factors?|(?:may|can|could|might) (?:also|instead) be (?:caused by|due to)|other causes"
    r"|interact\w*+|not (?:an? )?(?:signs?|symptoms?) of|contra-?indicat\w++"
    r"|(?:hide|mask)s? (?:the )?(?:signs|symptoms)|not to be confused|neither"
)
_WITH_ANOTHER_DRUG = (
    r"(?:taken?|taking|used?|using|given|combined) (?:it |them |this \w++ |(?-i:[A-Z])\w++ )?(?:together |along "
    r"|in combination |at the same time )?with(?! (?:food|water|a meal|meals))"
)
_SETTING = (
    rf"(?:(?:in|for|among) (?:\w++ ){{0,2}})?(?:{_PEOPLE}) (?:with|suffering|being treated|treated for"
    r"|(?:who|that) (?:already |also )?(?:have|had|has|are|is|suffer)(?! (?:developed|experienced|reported)))"
    rf"|(?:in|among) (?:\w++ ){{0,2}}(?:{_PEOPLE}) (?:on|taking|using|receiving|having)|unlike|unless|(?:a )?history of"
    r"|(?<!ing of )(?<!ion of )(?:pre-?existing|underlying)|(?:used|given|taken|treated|treatment|therapy|taking it"
    r"|using it) (?:\w++ ){0,4}?(?:for"
    r"|to treat)(?! (?:a |an )?(?:long|short|more|several|many|over|\d))|treatment of|in (?:the context|the setting) of"
    r"|without(?<!or without)"
)
_ADVICE = (
    r"(?:tell|contact|consult|see|ask|call|inform|talk to|speak to)(?= (?:your|a) (?:doctor|gp|pharmacist))|"
    r"(?:you (?:should|must|(?:may |might |will )?(?:need|have) to) |please "
    rf"|{_OPENS_A_CLAUSE})(?:(?:always|also|immediately|urgently) )?(?:do not|don.t|never|avoid|tell|talk|speak to|ask"
    r"|consult|seek|call|phone|inform|contact(?! derm| lens| allerg)|see(?! things| or | double| flash)"
    r"|go (?:to|straight)|read|take|try|check|report(?! any)|drink|eat|make sure|let|find out|click|sign up|subscribe"
    rf"|stop(?= (?:taking|using|and|treat\w++|{_THE_DRUG}))|get (?:\w++ ){{0,2}}(?:help|advice|attention|treatment)"
    r"|keep (?:out|taking|it|this|an?|your|well)|use an?|wear|visit|stay|be careful)"
    r"|(?:your|a|the) (?:doctor|pharmacist|nurse|gp|dentist)(?: or \w++)? (?:may|will|can|might|should"
    r"|could)(?! (?:also )?(?:notice|find|detect|see)\b)|you (?:should|must|(?:may|might|will) need"
    r"|can (?:get|buy) (?:\w++ )?treatment)|(?:things )?you can do|it (?:is important|(?:may )?helps?)"
    r"|to (?:help )?(?:prevent|avoid|treat|relieve|ease|check for|look for)|reporting of"
)
_LISTS = (
    rf"(?:{_MAY}|{_IS}(?:known|thought|reported|likely) to )?(?:caus(?:e|es|ing)|lead(?:s|ing)? to|result(?:s|ing)? in"
    r"|progress(?:es|ing)? to|trigger(?:s|ing)?(?! finger)|bring on|give rise to|gives? you|indicates?|suggests?"
    r"|affects?|detects?|finds?(?! out)|shows?|showing|reveals?|comprises?|involv(?:e|es|ing)|consist(?:s|ing)? of"
    r"|includes?|means?(?: that)?(?: you (?:have|are))?|(?:starts?|begins?|starting|beginning|presents?) (?:with|as)"
    r"|appear(?:s|ing)? as|makes? (?:you|some people)(?: more (?:likely|prone) to(?: get)?)?)"
    rf"|(?:{_IS})?(?:(?:an?|the) )?(?:(?:early|first|warning|possible) )?(?:signs?|symptoms?)(?: (?:and|or) \w++)? of"
    rf"|(?:{_IS})?(?:(?:an?|at) )?(?:(?:small|slight\w*+|increased|higher|greater) ){{0,2}}"
    r"(?:risk|chances?) of(?: (?:getting|having|developing))?"
    rf"|{_IS}(?:associated with|linked (?:to|with)|due to|caused by|(?:seen|known) as|called|accompanied by)"
    rf"|(?:you|{_PEOPLE}|they|there) (?:{_MAY}|ha(?:ve|s) |{_ADVERB})(?:{_GET}d?|reported|experienced"
    r"|have(?! (?:finished|taken|stopped|started))|be|are|is)|ha(?:ve|s) (?:reported|experienced|noticed|had)"
    rf"|\d++ in (?:every )?\d[\d,]*+(?: people| patients)?(?: (?:have|get))?|{_MAY}(?:{_GET}|have)"
    r"|(?:possible|likely) to (?:have|get|develop)|prone to(?: get)?|gets|develops(?= an? )|(?:reports?|cases?) of"
    r"|(?:also |otherwise )?(?:known as|called)|characteri[sz]ed by|accompanied by|followed by|(?:together|along) with"
    r"|(?:look|watch)(?: out)? for|(?:doctor|pharmacist|nurse) about|report any|in the event of"
    r"|aware (?:that|of(?! your))|(?:advice|help|attention) for|(?:has|have) (?:given you|brought on)|frequency of"
    r"|makes?(?= [^.,]{1,40} worse)"
)
_PREDICATE = (
    rf"{_IS}(?:{_SEEN}|possible|(?:un)?common|rare|frequent|(?:more |less )?likely)(?! to (?:have|get|develop|cause))"
    rf"|(?:{_MAY}|ha(?:s|ve) {_ADVERB}|{_ADVERB})(?:occur(?:s|red)?|happen(?:s|ed)?|develop(?:s|ed)?|appears?|arises?)"
    rf"|(?:{_MAY})?(?:persists?|lasts?|continues?|settles?|improves?|passes|go(?:es)? away|wears? off)|{_ADVERB}{_SEEN}"
    rf"|{_IS}an? {_ADVERB}(?=rare|(?:un)?common|serious|known|possible|condition)"
)
_EXPLAINS = (
    r"which|that|who|where|because|so|since|until|unless|especially|particularly|usually|mainly|mostly"
    r"|as(?= (?:this|these|it|they|you))|(?:after|during|when|while|whilst|on|at|with"
    r"|following) (?:(?:the|a|an|your|first|high|higher|large|long.term|prolonged|start of|beginning of) ){0,4}"
    r"(?:taking|using|starting|stopping|treatment|therapy|use|doses?)"
)

CUE = pattern(
    rf"(?<![\w’'-])(?:(?P<unseen>{_UNSEEN})|(?P<denied>{_DENIED})|(?P<interaction>{_WITH_ANOTHER_DRUG})"
    rf"|(?P<setting>{_SETTING})|(?P<advice>{_ADVICE})|(?P<negated>{_NEGATED})|(?P<lists>{_LISTS})"
    rf"|(?P<predicate>{_PREDICATE})"
    r"|(?P<condition>(?:if|when|should)(?= you\b)|if|in case of)"
    rf"|(?P<examples>such as|including|like|for example|e\.?g\.?)|(?P<explains>{_EXPLAINS})"
    rf"|(?P<copula>{_IS}(?=\S)|{_MAY}(?=\S))|(?P<clause>but(?! not\b)|however|although|whereas))(?:(?<= )"
    rf"|(?![\w-]))"
    r"|(?P<colon>:(?!\d))|(?P<dash> [-–—]+ |[–—](?<!\d.))|(?P<semicolon>;)"
)
"""Where two could start at one word, the earlier group wins."""

CHANGES = pattern(
    r"(?:too (?:high|low)|higher|lower|raised|low|high|fall|rise|drop|increase|decrease|go (?:up|down))\b"
)
"""After a verb, these make one phrase with its subject: "your sodium may fall"."""
ADVICE = pattern(rf"(?:{_ADVICE}|if|warning|caution|note|important)\b")
HELP_OR_RISK = pattern(
    r"\b(?:(?P<help>doctor|pharmacist|nurse|gp|hospital|help|advice|attention|stop|tell|call|contact|999|111|911|a&e)"
    r"|(?P<risk>likely|risk|chances?|especially|particularly|mainly|more (?:common|often|frequent)\w*+|worse|prone))\b"
)
URGENT = pattern(r"\b(?:immediately|straight ?away|at once|urgent\w*+|right away|emergency|stop|999|111|911)\b")
BEFALLS = pattern(
    rf" (?:you(?:r child)? {_ADVERB}(?:{_GET}|start|begin|become|feel|find|see|pass|bruise|think you|cannot|can.t)\b"
    r"|you(?: have|.ve(?: got)?) any of)"
)
"""After "if": something that happens to the reader."""
CIRCUMSTANCE = pattern(
    r" you(?:r child)?(?: (?:have|has)|.ve)? (?:ever|had|already|also|previously|been|a history|taken?|use|drink|smoke"
    r"|stop|forget|miss|want|need|do|spread|any (?:\w++ )?(?:questions|concerns))\b"
    r"| you(?: are|.re) (?:also |already )?(?:pregnant|elderly|old\w*+|over\w*+|under|on|taking|using|being treated"
    r"|allergic|worried|concerned|not sure|unsure|an?|diabetic|asthmatic|breast\w*+|dehydrated|at)\b"
)
STANDING_ILLNESS = pattern(
    r" you (?:have|suffer from) (?:an? |\w++ or )?(?:asthma|diabetes|epilepsy|copd|glaucoma|lupus|porphyria|myasthenia"
    r"|parkinson|dementia|cancer|hiv|(?:kidney|liver|heart|lung|thyroid|renal) (?:or \w++ )?(?:disease|problem"
    r"|condition))"
)
"""After "if": the reader's state before the drug. The last counts so only where the advice is not urgent."""

BOILERPLATE = pattern(
    r"\d ?(?:mg|mcg|micrograms?|ml)\b|\b(?:once|twice|times) (?:a day|daily)|copyright|©"
    r"|last (?:updated|reviewed|revised)|all rights|https?:|www\.|yellow ?card|\bleaflet\b|\bside\W{0,2}effect"
    r"|available data|\bsections? \d"
)
NAMES_NOTHING = word_set(
    """and or of in on at to doctor doctors pharmacist nurse gp hospital medicine medicines medication drug drugs
    tablet tablets capsule capsules product everybody everyone anyone someone them we here what how away straight
    immediately urgent urgently medical attention advice help emergency department nearest soon now stop take unwanted
    likely frequency estimated cannot available note important warning information please name happens happen affect
    affects affected time start user out up follows again usually normally generally long short temporary serious
    worse worried bother bothersome troublesome go last better necessary need present listed these those way ways
    different thing things you’re you're stated mentioned similar list notice noticed 111 999 call own part parts
    further continue kind type form too much life-threatening fatal"""
)
"""With the words that are in no name, these make up the sentences that every leaflet has."""
