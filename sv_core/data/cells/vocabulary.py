"""What column names and month names mean, in the main market languages."""

import re
import unicodedata
from enum import Enum, auto
from functools import cache, lru_cache


class Role(Enum):
    """What a column's name says that it holds. The first six can be a series, best first."""

    ADJUSTED = auto()
    CLOSE = auto()
    LAST = auto()
    PRICE = auto()
    UNKNOWN = auto()
    RETURN = auto()
    SIDE = auto()
    """A number that is not the series: open, high, volume, the previous close."""
    DATE = auto()
    TIME = auto()
    YEAR = auto()
    MONTH = auto()
    DAY = auto()
    TICKER = auto()


CLOSES = (Role.ADJUSTED, Role.CLOSE, Role.LAST)

# A word matches whole, with or without its accents. A star stands for any letters, an underscore for an
# optional space, and the rest is a regular expression. Scripts written without spaces match anywhere.
_WORDS = {
    "adjusted": """adj* *adj ajus* *bereinigt* angepasst* aggiust* rettificat* skorygowan* düzeltilmiş
        скорр* justerad aangepast* điều_chỉnh hfq qfq 复权 復權 调整 調整 修正 수정""",
    "unadjusted": "unadj* non_adj* not_adj* unbereinigt* 不复权 未复权",
    "close": """clos* *close clse cls clsprc clspric clsindex prccd clot schluss* *schlusskurs clôture fermeture
        cierre fechamento fecho chiusura slot slotkoers zamknięci* kapanış закрыт* закритт* stäng* slutkurs
        sluttkurs luk lukke* päätös* záró* závěr* închidere κλείσιμο penutupan đóng_cửa إغلاق סגירה נעילה
        ราคาปิด 收盘 收盤 收市 今收 終値 终值 引値 종가""",
    "last": """last latest lastprice ltp letzte* zuletzt dernier último última últ laatste ostatni* şimdi son
        послед* посл senaste siste sidste viimeisin utolsó poslední τελευτ* terakhir lần_cuối اخر_سعر ล่าสุด
        最新 成交价 成交價 現在値 현재가 체결가""",
    "price": """price* prc dlyprc mthprc px value* index level nav settle* rate mid spot kurs* *kurs preis stand cours
        prix valeur precio valor preço cotação cota prezzo valore koers curs cena wartość fiyat* değer цена
        значение курс стоимость pris árfolyam harga giá τιμή indeks indice 价格 價格 価格 価額 净值 淨值
        指数 指數 株価 结算 가격 지수 기준가""",
    "crsp_price": "prc dlyprc mthprc altprc",
    "return": """dlyret* mthret* ret rets retx rtn* return* *return *returns *retd *retx *rtrn logret* change* chg* pct*
        percent* var variation variación variação variazione rendite* *änderung rendement* rendimiento*
        rentabilidad* retorno* rendimento* zmiana zwrot* getiri fark değişim изм* доходн* 涨跌 漲跌 收益
        涨幅 報酬 騰落 前日比 変化 変動 収益 リターン 등락 변동 대비 수익""",
    "total_return": "total_return* net_return* gross_return* price_return* tot_return* return_index",
    "log": """log logs logret* logp* logarithm* ln(?!_equity) lret* continuous* stetig* лог* 对数 對數 対数
        로그""",
    "previous": """prev* pre *preclose* *prevclose precls* prvs prior lclose yesterday* lag* next pred predict*
        forecast* vortag* veille précédent* anterior precedente vorige poprzedni* önceki пред* 前收 昨 前日收 上日收
        前日終 전일_종""",
    "open": """open* *open opn eröffn* erster ouverture ouv premier apertura abertura otwarci* açılış откр* öppning*
        pembukaan เปิด 开盘 開盤 开市 始値 시가""",
    "bar": """high* *high low* *low hi lo hgh lw max min maxim* minim* vol volume* *volume *vol turnover
        amount qty quantity trades tradecount transactions count oi deliver* traded hoch *hoch
        höchst* tief* *tief umsatz stück* haut bas máximo mínimo máxima mínima
        massimo minimo volumi hoog* laag* najwyższ* najniższ* maks* wolumen obrót
        yüksek düşük hacim hac макс* мин минимум минимальн* объём* объем* оборот* högsta lägsta
        volym omsättning tertinggi terendah สูงสุด ต่ำสุด ปริมาณ 最高 最低 成交
        换手 振幅 交易量 高値 安値 出来高 売買 고가 저가 거래량 거래대금""",
    "part_of_day": """open_(to|2)?_close close_(to|2)?_open o2c c2o overnight* intraday* night*
        (r|ret|returns?)_(oc|co) (oc|co)_(r|ret|returns?)""",
    "high": """high* *high hi hgh askhi hiprc prchd hghpric max maxim* maks* máximo máxima massimo hoch *hoch höchst*
        haut hoog* najwyższ* yüksek макс* högsta høyeste højeste korkein ylin tertinggi cao_nhất υψηλ* สูงสุด
        أعلى 最高 高値 고가""",
    "low": """low* *low lo lw bidlo loprc prcld lwpric min minim* mínimo mínima tief* *tief bas laag* najniższ*
        düşük мин минимум минимальн* lägsta laveste alin terendah thấp_nhất χαμηλ* ต่ำสุด أدنى 最低 安値 저가""",
    "realized": r"""rv\d{0,3}(min|m|d)? rvar\d{0,2} rvol\d{0,2} rk_(parzen|th2|twoscale) medrv bpv bipower*
        reali[sz]ed_(daily_)?(var|vol|kernel)* real_(var|vol)* realisierte_(var|vol)*
        (var|vol)*_reali[sz]* 已实现 已實現 実現ボラ 実現分散 실현_변동""",
    "statistic": """bid ask offer geld brief vwap wap waprice avg average ma sma ema rsi macd volatility
        spread yield interest shares shrout dividend* div split* *factor *flag cfac* capital_gains cap
        marketcap mktcap dlycap mthcap totval usdval totcnt usdcnt numtrd
        pe pb eps earnings cpi consumer_price* real_price капитализация 市值 市盈 因子
        時価総額""",
    "volume": "vol vo volume* *volume turnover qty quantity 成交量 出来高 거래량",
    "payout": """div divs dividend* dividendo* divamt div_amt div_cash distribution* capital_gains ausschüttung*
        дивиденд* 分红 配当 배당""",
    "inflow": """deposit* contribution* inflow* flow flows cash_flow* net_flow* einzahlung* einlage* apport*
        versement* aporte* aportaci*""",
    "outflow": "withdraw* outflow* redemption* auszahlung* entnahme* retrait* retiro* resgate*",
    "implied": "vix* vxn vxo vxd vvix vdax vstoxx vftse ovx gvz iv ivol implied* impl_vol*",
    "rate": """(?<!high.)yield* interest libor euribor sofr sonia estr fed_funds t_bill* zins* dgs dtb dff
        tb_ms tnx irx fvx tyx (policy|bank|swap|repo|mortgage|treasury|deposit|funds|free)_rates? 利率""",
    "date": """date* *date dt *caldt datum *datum data fecha tarih дата dato päivä* tanggal ngày period*
        timestamp unix epoch tradingday trddt ημερομηνία تاريخ תאריך วันที่ 日期 日付 年月 交易日 基準日
        날짜 일자""",
    "time": "time zeit uhrzeit heure hora ora czas godzina saat время tijd 时间 時間 時刻 시간",
    "year": "year yr yy yyyy jahr année año ano anno jaar rok yıl год år 年 年份 년 연도",
    "month": "month mon mo mm monat mois mes mese maand miesiąc ay месяц månad 月 月份 월",
    "day": "day dd tag jour día giorno dag dzień gün день 日 일",
    "ticker": """ticker* tic symbol* *code *permno permco gvkey* isin cusip sedol ric secid id stkcd name
        security instrument asset stock company series wkn símbolo simbolo kod* код тикер nazwa sembol 代码
        代碼 代號 名称 名稱 銘柄 コード 종목""",
}
_WORDS["bar"] += f" {_WORDS['open']}"
_WORDS["side"] = f"{_WORDS['bar']} {_WORDS['statistic']} {_WORDS['realized']} askhi bidlo hiprc loprc"
_PLAIN_FIELDS: tuple[str, ...] = ("close", "high", "low")
_FIELDS = ("realized", "close", "high", "low", "return", "last", "price")
_FILLERS = re.compile(
    r"adj\w*|price|px|prc|daily|dly|ss|reali[sz]ed|var(iance)?|vol(atility)?|annuali[sz]ed|ann|pct|log|simple"
)
_MOMENT = r"(?:open|clos|high|low|start|end)(?:e|ing)?"
_TIME_OF = re.compile(
    rf"\b{_MOMENT} ?(?:time|date|ts\b|at\b)|\b(?:time|date|ts)(?:stamp)?(?: of| period)? ?{_MOMENT}\b"
)
_OTHER_ROW = re.compile(
    r"(?<![a-z])t[ _]?(?:[-+−] ?|[pm]|plus_?|minus_?)[1-9h]|[(\[] ?[-+−] ?[1-9]|\+[1-9]d?$|^[lf][1-9]?\.r"
    r"|[ _.](?:lead|fwd|ahead|shift(?:ed)?|target|tomorrow)[ _]?\d*d?$"
    r"|(?:lead|fwd|forward|future|target|tomorrow)[ _.]?\d?[ _.]?(?:r[ev]|log)"
)
_UNSPACED = re.compile("[\u0590-\u0e7f\u3000-\ud7ff]")
_NOT_A_PRICE = re.compile(r"\b(vol\b|volum|size|qty|time|date|update)")

_MONTHS = """
january february march april may june july august september october november december
januar/jänner februar märz/mrz/maerz april mai juni juli august september oktober november dezember
janvier février mars avril mai juin juillet août septembre octobre novembre décembre
enero febrero marzo abril mayo junio julio agosto septiembre/setiembre octubre noviembre diciembre
janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro
gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre
januari februari maart/mrt/maret april mei/maj juni juli augustus/augusti/agustus/agt - - - desember
- - mac - - - julai ogos - - - disember
styczeń/stycznia luty/lutego marzec/marca kwiecień/kwietnia maja czerwiec/czerwca lipiec/lipca - - - - -
- - - - - - - sierpień/sierpnia wrzesień/września października listopada grudzień/grudnia
ocak şubat mart nisan mayıs haziran temmuz ağustos eylül ekim kasım aralık
январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь
января февраля марта апреля мая июня июля августа сентября октября ноября декабря
січня лютого березня квітня травня червня липня серпня вересня жовтня листопада грудня
ledna února března dubna května června/čvn července/čvc srpna září října listopadu prosince
január február március április május június július augusztus szeptember október november december
ianuarie februarie martie aprilie mai iunie iulie august septembrie octombrie noiembrie decembrie
tammikuuta helmikuuta maaliskuuta huhtikuuta toukokuuta kesäkuuta heinäkuuta elokuuta - - - -
- - - - - - - - syyskuuta lokakuuta marraskuuta joulukuuta
ιανουαρίου φεβρουαρίου μαρτίου απριλίου μαΐου ιουνίου ιουλίου αυγούστου - - - -
- - - - - - - - σεπτεμβρίου οκτωβρίου νοεμβρίου δεκεμβρίου
"""


def fold(text: str) -> str:
    """Lower case without accents, so that spellings of one word compare equal."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not "\u0300" <= c <= "\u036f")
    return unicodedata.normalize("NFC", bare).replace("ı", "i").replace("ł", "l").replace("đ", "d")


@cache
def _pattern(subject: str, exact: bool = False) -> re.Pattern[str]:
    words = (_WORDS[subject].casefold() if exact else fold(_WORDS[subject])).split()
    words = [word.replace("_", " ?").replace("*", r"\w*") for word in words]
    whole = [word for word in words if subject in ("year", "month", "day") or not _UNSPACED.search(word)]
    return re.compile("|".join([rf"\b(?:{'|'.join(whole)})\b", *(w for w in words if w not in whole)]))


@lru_cache(maxsize=4096)
def _spaced(label: str) -> str:
    return re.sub(r"[\s!-@\[-`{-¿]+", " ", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label[:120]))).strip()


def says(label: str, subject: str) -> bool:
    """Whether the label holds a word for the subject, which is a key of `_WORDS`."""
    return bool(_pattern(subject).search(_spaced(label)))


@lru_cache(maxsize=4096)
def role_of(label: str) -> Role:
    """The role that a column's name gives it."""
    for subject, role in (("year", Role.YEAR), ("month", Role.MONTH), ("day", Role.DAY)):
        if _pattern(subject).fullmatch(_spaced(label)):
            return role
    if says(label, "previous"):
        return Role.SIDE
    if _TIME_OF.search(_spaced(label)) and len(_spaced(label).split()) < 5 and not says(label, "price"):
        return Role.DATE if says(label, "date") else Role.TIME
    if says(label, "return") or "%" in label:
        if says(label, "side"):
            return Role.SIDE
        return Role.PRICE if says(label, "total_return") else Role.RETURN
    adjusted = says(label, "adjusted") and not says(label, "unadjusted")
    # "Close (bid)" and "Last traded price" are closes; "Last volume" and "Close time" are not.
    for subject, role in (("last", Role.LAST), ("close", Role.CLOSE)):
        if says(label, subject) and not _NOT_A_PRICE.search(_spaced(label)):
            return Role.ADJUSTED if adjusted else role
    if says(label, "side"):
        return Role.SIDE
    if adjusted and (says(label, "price") or len(_spaced(label).split()) < 3):
        return Role.ADJUSTED
    named = (("date", Role.DATE), ("time", Role.TIME), ("ticker", Role.TICKER), ("price", Role.PRICE))
    role = next((role for subject, role in named if says(label, subject)), Role.UNKNOWN)
    names_a_price = says(label, "price") and not is_code_name(label)
    return Role.PRICE if role is Role.TICKER and names_a_price else role


@lru_cache(maxsize=8192)
def series_name(label: str, field: str) -> frozenset[str]:
    """The label's words, less those for its field: "LOW" is left of both "LOW.Close" and "LOW.Low"."""
    label = re.sub(r"^\d[a-z]?\. | \(column \d+\)$|(?<=[\w )])(_t|_\{t\}|\(t\)|\[t\])$", "", label)
    words = _spaced(label).split()
    own = _spaced(field).split()
    if words and own and len(words[-1]) == 1 < len(own[-1]) and own[-1].startswith(words[-1]):
        words[-1] = own[-1]  # "c" for close
    present = [word for word in own if word in words]
    plainest = [word for word in _PLAIN_FIELDS if word in present]  # and not "MAX" of "MAX.Low"
    if named := plainest or [word for subject in _FIELDS for word in present if says(word, subject)]:
        words.remove(named[0])
    return frozenset(word for word in words if not _FILLERS.fullmatch(word))


def is_shifted(label: str) -> bool:
    """Whether the label marks a lead or a lag, as "RV_t+1", "Close(-1)" and "fwd_return" do."""
    return bool(_OTHER_ROW.search(label[:120].casefold()))


def is_one_word(label: str) -> bool:
    return " " not in _spaced(label)


def says_percent(label: str) -> bool:
    return bool(re.search("%|pct|percent|prozent|幅|率|률", label.casefold()))


def is_code_name(label: str) -> bool:
    """Whether the label ends as "Index code" does, and so names an identifier."""
    return bool(re.search(r"(code|name|\bid|symbol|代码|代碼|代號|名称|コード|코드)$", _spaced(label)))


@cache
def _months(exact: bool = False) -> dict[str, int]:
    """Every month name and its abbreviations. Where two languages clash, the earlier one wins."""
    months: dict[str, int] = {}
    for line in (_MONTHS if exact else fold(_MONTHS)).strip().splitlines():
        for number, names in enumerate(line.split(), start=1):
            for name in names.split("/"):
                for length in range(3, len(name) + 1):
                    months.setdefault(name[:length], number)
    del months["jui"], months["ιου"]  # June or July
    return months


@lru_cache(maxsize=4096)
def month_number(word: str) -> int | None:
    """1 to 12, if the word is the name of a month."""
    return _months().get(fold(word))


def is_known_spelling(word: str) -> bool:
    """Whether the word, accents included, is a known one. The wrong code page seldom gives such a word."""
    word = word.replace("İ", "i").casefold()
    return word in _months(exact=True) or any(_pattern(s, exact=True).search(word) for s in _WORDS)
