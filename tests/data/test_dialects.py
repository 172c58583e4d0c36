"""One series, laid out as exports from many places lay it out."""

import pytest

from support.files import assert_reads_as, bars, text_file
from sv_core import read_series

ISO = "{d:%Y-%m-%d}"


def case(name, header, template, column, field="c", **how):
    return pytest.param(header, template, column, field, how, id=name)


DIALECTS = [
    case(
        "angle brackets and a time column",
        "<TICKER>;<PER>;<DATE>;<TIME>;<OPEN>;<HIGH>;<LOW>;<CLOSE>;<VOL>",
        "IMOEX;D;{d:%Y%m%d};000000;{o};{h};{l};{c};{v}",
        "<CLOSE>",
    ),
    case("six-digit dates", "<DATE>,<TIME>,<OPEN>,<CLOSE>", "{d:%y%m%d},0,{o},{c}", "<CLOSE>"),
    case("six-digit dates, day first", "<DATE>,<OPEN>,<CLOSE>", "{d:%d%m%y},{o},{c}", "<CLOSE>"),
    case("eight digits without the leading zero", "Date,Close", "{d.day}{d:%m%Y},{c}", "Close"),
    case(
        "a cursor table below",
        "history\n\nBOARDID;TRADEDATE;SECID;VALUE;OPEN;LEGALCLOSEPRICE;CLOSE",
        "TQBR;" + ISO + ";SBER;{v};{o:co};{h:co};{c:co}",
        "CLOSE",
        footer="\nhistory.cursor\n\nINDEX;TOTAL;PAGESIZE\n0;300;100",
    ),
    *(
        case(
            f"russian in {page}",
            "Дата;Откр.;Макс.;Цена закрытия;Объём",
            "{d:%d.%m.%Y};{o:fr};{h:fr};{c:fr};{v}",
            "Цена закрытия",
            encoding=page,
        )
        for page in ("cp1251", "koi8_r", "cp866")
    ),
    *(
        case(
            f"japanese in {page}",
            "日付,始値,高値,安値,終値,出来高,調整後終値",
            "{d.year}年{d.month}月{d.day}日,{o},{h},{l},{c},{v},{adj}",
            "調整後終値",
            "adj",
            encoding=page,
            newest_first=True,
        )
        for page in ("cp932", "euc_jp")
    ),
    case(
        "japanese with a disclaimer",
        "データ日付,終値,始値",
        '"{d:%Y/%m/%d}","{c}","{o}"',
        "終値",
        encoding="cp932",
        footer='"本資料は著作物であり、複製することができません。"',
    ),
    case(
        "korean",
        "일자,시가,종가,대비,등락률,거래량",
        '"{d:%Y. %m. %d.}","{o:,}","{c:,}","1.5","{r:.2%}","{v:,}"',
        "종가",
        encoding="cp949",
        newest_first=True,
    ),
    case(
        "korean dates in words", "날짜,현재가,오픈", '"{d:%Y}년 {d:%m}월 {d:%d}일","{c:,}","{o:,}"', "현재가"
    ),
    case(
        "traditional chinese",
        "日期,開盤指數,最高指數,收盤指數",
        '="{d:%Y/%m/%d}","{o:,}","{h:,}","{c:,}",',
        "收盤指數",
        encoding="cp950",
    ),
    case(
        "simplified chinese with a title",
        "000001 上证指数 日线 前复权\n      日期\t    开盘\t    收盘\t    成交量",
        "{d:%Y/%m/%d}\t{o}\t{c}\t{v}",
        "收盘",
        encoding="gbk",
        footer="数据来源:某软件",
    ),
    case(
        "row numbers and a previous close",
        ",ts_code,trade_date,pre_close,close,open,pct_chg,vol",
        "{n},000001.SH,{d:%Y%m%d},{prev},{c},{o},{r},{v}",
        "close",
        newest_first=True,
    ),
    case(
        "turkish",
        '"Tarih","Açılış","Şimdi","Yüksek","Hac.","Fark %"',
        '"{d:%d.%m.%Y}","{o:de}","{c:de}","{h:de}","1,2B","%{r:co}"',
        "Şimdi",
        encoding="cp1254",
    ),
    case(
        "polish",
        "Data;Kurs otwarcia;Kurs zamknięcia",
        ISO + ";{o:co};{c:co}",
        "Kurs zamknięcia",
        encoding="cp1250",
    ),
    case(
        "german",
        "Datum;Erster;Hoch;Tief;Schlusskurs;Stücke",
        "{d:%d.%m.%y};{o:de};{h:de};{l:de};{c:de} €;{v}",
        "Schlusskurs",
        encoding="cp1252",
        newest_first=True,
    ),
    case(
        "french",
        "date\touv\thaut\tbas\tclot\tvol\tdevise\t",
        "{d:%d/%m/%Y} 00:00\t{o}\t{h}\t{l}\t{c}\t{v}\tEUR\t",
        "clot",
    ),
    case(
        "french with a title",
        '"Historical Data"\n"From 2019-11-04 to 2020-12-25"\nFR0003500008\nDate;Ouverture;Clôture',
        "{d:%d/%m/%Y};{o:fr};{c:fr}",
        "Clôture",
        encoding="cp1252",
    ),
    case(
        "brazilian",
        "Data;Abertura;Fechamento anterior;Fechamento",
        "{d:%d/%m/%Y};R$ {o:de};R$ {prev:de};R$ {c:de}",
        "Fechamento",
        encoding="latin-1",
    ),
    case("swiss", "Datum;Schluss", "{d:%d.%m.%Y};CHF {c:ch}", "Schluss"),
    case(
        "an Excel delimiter line",
        "sep=;\nDate;Bid;Ask;Opening price;Closing price;",
        ISO + ";{l:co};{h:co};{o:co};{c:co};",
        "Closing price",
    ),
    case(
        "last beside close",
        '"Date ","series ","OPEN ","PREV. CLOSE ","ltp ","close ","vwap ","52W H ","VALUE "',
        '"{d:%d-%b-%Y}","EQ","{o:,}","{prev:,}","{l:,}","{c:,}","{h:,}","2,000.00","1,23,45,678.00"',
        "close",
    ),
    case(
        "full month names",
        "Date,Open Price,Close Price,WAP,Spread Close-Open",
        "{d.day}-{d:%B-%Y},{o},{c},{h},{r}",
        "Close Price",
    ),
    case(
        "settings above and flags beside",
        '"";BBEX3.D.USD;BBEX3.D.USD_FLAGS\n"";Euro-Referenzkurs;\nDezimalstellen;4;\nEinheit;USD;\n'
        "Stand vom;28.12.2020 15:58:44 Uhr;",
        ISO + ";{c:co};",
        "BBEX3.D.USD",
        footer='"";Quelle: eine Bank',
    ),
    case(
        "a date and its long form",
        '"DATE","TIME PERIOD","US dollar/Euro (EXR.D.USD)"',
        '"' + ISO + '","{d:%d %b %Y}","{c}"',
        "US dollar/Euro (EXR.D.USD)",
    ),
    case(
        "statistical long form",
        "KEY,FREQ,TIME_PERIOD,OBS_VALUE,OBS_STATUS,DECIMALS",
        "EXR.D,D," + ISO + ",{c},A,4",
        "OBS_VALUE",
    ),
    case(
        "short years with month names",
        '"Date","XUDLUSS"',
        '"{d:%d %b %y}","{c}"',
        "XUDLUSS",
        newest_first=True,
    ),
    case("bars without a header", "", "{d:%Y.%m.%d},00:00,{o},{h},{l},{c},{v}", "column 6"),
    case(
        "bars without a header, close first", "", ISO + ",{c},{o},{h},{l},{v}", "column 2", newest_first=True
    ),
    case(
        "bars and an adjusted close without a header",
        "",
        ISO + ",{o},{h},{l},{c},{v},{adj}",
        "column 7",
        "adj",
    ),
    case(
        "bars in an unknown language",
        "Siku,Kufungua,Juu,Chini,Kufunga,Kiasi",
        ISO + ",{o},{h},{l},{c},{v}",
        "Kufunga",
    ),
    case("candles with two Unix times", "", "{unix}000,{o},{h},{l},{c},{v},{unix}999,{v}", "column 5"),
    case(
        "terminal export in UTF-16",
        "<DATE>\t<OPEN>\t<CLOSE>\t<TICKVOL>\t<SPREAD>",
        "{d:%Y.%m.%d}\t{o}\t{c}\t{v}\t2",
        "<CLOSE>",
        encoding="utf-16-le",
    ),
    case(
        "Unix seconds and indicators",
        "time,open,high,low,close,MA,Volume MA",
        "{unix},{o},{h},{l},{c},{prev},NaN",
        "close",
    ),
    case(
        "several time stamps",
        "timeOpen;timeClose;name;open;close;marketCap;timestamp",
        f'"{ISO}T00:00:00.000Z";"{ISO}T23:59:59.999Z";"2781";{{o}};{{c}};{{v}};"{ISO}T23:59:59.999Z"',
        "close",
        newest_first=True,
    ),
    case(
        "a zone name",
        "snapped_at,price,market_cap,total_volume",
        ISO + " 00:00:00 UTC,{c},{v}00,{v}",
        "price",
    ),
    case(
        "name, code and currency rows",
        "Name,S&P 500 COMPOSITE - PRICE INDEX\nCode,S&PCOMP(PI)\nCURRENCY,U$",
        "{d:%d/%m/%Y},{c}",
        "S&P 500 COMPOSITE - PRICE INDEX",
    ),
    case("a download date in the corner", "2021-01-05,Close", ISO + ",{c}", "Close"),
    case(
        "statistics above the history",
        ".SPX Price History,,,\nVAP: Total,,,\nPrice,Volume,%Volume,\n900 - 950,1200,12%,\n"
        "950 - 1000,8800,88%,\n,,,\nHigh,1100.5,02-Jan-2020,\n,,,\nExchange Date,Close,Net,%Chg",
        '{d:%d-%b-%Y},"{c:,}",+1.5,{r:+.2%}',
        "Close",
        newest_first=True,
    ),
    case(
        "dated settings above the header",
        "Security,SPX Index\nStart Date,11/4/2019 0:00\nPeriod,D\n\nDate,PX_LAST,PX_VOLUME",
        "{d.month}/{d.day}/{d.year},{c},{v}",
        "PX_LAST",
    ),
    case(
        "spaces after commas",
        "Date, Open, High, Low, Close",
        "{d:%m/%d/%y}, {o}, {h}, {l}, {c}",
        "Close",
        newest_first=True,
    ),
    case("R row names", '"","Date","Close"', '"{n}",' + ISO + ",{c}", "Close"),
    case(
        "R header one short",
        '"GSPC.Open" "GSPC.Close" "GSPC.Adjusted"',
        '"' + ISO + '" {o} {c} {adj}',
        "GSPC.Adjusted",
        "adj",
    ),
    case("R header one short, with row names", "Date,Open,Close", "{n}," + ISO + ",{o},{c}", "Close"),
    case("zoo", '"Index" "Open" "Close"', ISO + " {o} {c}", "Close"),
    case(
        "year, month and day",
        "year mon day open close",
        "{d.year} {d.month} {d.day} {o} {c}",
        "close",
        newest_first=True,
    ),
    case("day, month name and year", "Day,Month,Year,Price", "{d.day},{d:%b},{d.year},{c}", "Price"),
    case(
        "year, month and day without a header",
        "",
        "{d.year} {d.month} {d.day} {c}",
        "column 4",
        newest_first=True,
    ),
    case("a calendar beside the date", "Year,Month,Date,SPX", "{d.year},{d.month}," + ISO + ",{c}", "SPX"),
    case(
        "aligned, with two-word names",
        "Date              Close    Adj Close      Volume",
        ISO + " {c:12.2f} {adj:12.4f} {v:11d}",
        "Adj Close",
        "adj",
    ),
    case(
        "single spaces, with two-word names",
        "Date Close Adj Close Volume",
        ISO + " {c} {adj} {v}",
        "Adj Close",
        "adj",
    ),
    case("spaces within dates", "Date Open Close", "{d:%b %d, %Y} {o:,} {c:,}", "Close"),
    case("spaces between date and time", "Date Open Close", ISO + " 16:00:00 {o} {c}", "Close"),
    case("spaces and decimal commas", "Datum Schluss", "{d:%d.%m.%Y} {c:co}", "Schluss"),
    case("a commented header", "# Index levels, daily\n# date open close", ISO + " {o} {c}", "close"),
    case("pipes", "| Date | Close |\n|---|---|", "| " + ISO + " | {c} |", "Close"),
    case("whole lines in quotes", '"Date,""Open"",""Close"""', '"' + ISO + ',""{o:,}"",""{c:,}"""', "Close"),
    case("a name over two lines", 'Date,Close,"Adj\nClose"', ISO + ",{c},{adj}", "Adj Close", "adj"),
    case("a stray quote in the title", 'The "big index\nDate,Close', ISO + ",{c}", "Close"),
    case(
        "a company number before the date", "PERMNO,date,PRC,VOL,RET", "10001,{d:%Y%m%d},{c},{v},{r}", "PRC"
    ),
    case(
        "every field adjusted",
        "date,adjhigh,adjlow,adjfactor,adjclose,close",
        ISO + ",{h},{l},{r},{adj},{c}",
        "adjclose",
        "adj",
    ),
    case(
        "a last close and a forecast",
        "Date,Last Close,Predicted Close,Close",
        ISO + ",{prev},{o},{c}",
        "Close",
    ),
    case("aligned, with spaces in numbers", "Datum         Kurs", ISO + "    {c:fr}", "Kurs"),
    case(
        "an adjustment flag",
        "date,code,close,preclose,adjustflag,adj",
        ISO + ",sh.01,{c},{prev},3,1.{n:04}",
        "close",
    ),
    case(
        "explanations in the names",
        "Date,Close Close adjusted for splits.,Adj Close Adjusted for dividends.",
        ISO + ",{c},{adj}",
        "Adj Close Adjusted for dividends.",
        "adj",
    ),
    case(
        "a packed date beside year and month",
        "Date,Year,Month,Close",
        "{d:%Y%m%d},{d.year},{d.month},{c}",
        "Close",
    ),
    case("the day called Date", "Year,Month,Date,Close", "{d.year},{d.month},{d.day},{c}", "Close"),
    case("a short year in its own column", "MM,DD,YY,Close", "{d.month},{d.day},{d:%y},{c}", "Close"),
    case("periods", "Date,Close", "2019-01-01/" + ISO + ",{c}", "Close", newest_first=True),
    case("empty cells added by a spreadsheet", "Date,Close;;", ISO + ",{c};;", "Close"),
    case("dates last", "Close,Volume,Date", "{c},{v}," + ISO, "Close", newest_first=True),
    case("an expiry before the date", "Expiry,Date,Settle", "2021-03-19," + ISO + ",{c}", "Settle"),
    case("serials", "Date,Close", "{serial},{c}", "Close", newest_first=True),
    case("serials without a header", "", "{serial}\t{c}", "column 2"),
    case("a number for a name", "Date,7203", ISO + ",{c}", "7203"),
    case("a name with a side word", "Date,US High Yield Index", ISO + ",{c}", "US High Yield Index"),
    case("a total return index", "Effective date,S&P 500 Total Return", ISO + ",{c}", "S&P 500 Total Return"),
    case(
        "a summary below",
        "Date,Close",
        ISO + ",{c}",
        "Close",
        footer="\nHighest: 1100.5,Lowest: 900.1\nSource: us",
    ),
    case("thai", "วันที่,ราคาเปิด,ล่าสุด", ISO + ",{o},{c}", "ล่าสุด"),
    case("a traded price", "日期,昨日收盘价,成交价,成交量", ISO + ",{prev},{c},{v}", "成交价"),
    case(
        "a short word for adjusted",
        "Fecha,Cierre*,Cierre ajus.**",
        ISO + ",{c},{adj}",
        "Cierre ajus.**",
        "adj",
    ),
    case("a joined previous close", "DT,ADJPRECLOSE,ADJCLOSE", ISO + ",{prev},{adj}", "ADJCLOSE", "adj"),
    case(
        "a ticker that is a side word",
        "Date,MA.Open,MA.Close,MA.Adjusted",
        ISO + ",{o},{c},{adj}",
        "MA.Adjusted",
        "adj",
    ),
    case("a name that is a word for next", "Date,NEXT Open,NEXT Close", ISO + ",{o},{c}", "NEXT Close"),
    case(
        "a name that starts as volume does",
        "Date,Open,Volatility Close",
        ISO + ",{o},{c}",
        "Volatility Close",
    ),
    case(
        "a side word for a ticker below",
        "Price,Close,Close\nTicker,LOW,V\nDate,,",
        ISO + ",{c},{o}",
        "Close LOW",
    ),
    case("bid and ask", "Date,Bid,Ask", ISO + ",{c},{h}", "Bid"),
    case("bars of bids", "time,bid_o,bid_h,bid_l,bid_c", ISO + ",{o},{h},{l},{c}", "bid_c"),
    case("side words in every name", "Date,Large Cap,Small Cap", ISO + ",{c},{o}", "Large Cap"),
    case("a derived close first", "Date,Close(t-1),Close", ISO + ",{prev},{c}", "Close"),
    case("a difference of adjusted closes", "Date,Close,Adj Close diff", ISO + ",{c},{r}", "Close"),
    case("a constant price first", "Date,PriceBTC,PriceUSD", ISO + ",1,{c}", "PriceUSD"),
    case("consumer prices beside", "Date,SPX,Consumer Price Index", ISO + ",{c},{o}", "SPX"),
    case("a header split by tabs", "日期\t开盘\t收盘", ISO + ",{o},{c}", "收盘"),
    case("a header split by commas", "Date,Open,Close", ISO + ";{o};{c}", "Close"),
    case("a header padded with tabs", "Date\t\tOpen\tClose", ISO + "\t{o}\t{c}", "Close"),
    case("an unquoted comma in the date", "Date,Open,Close", "{d:%b %d, %Y},{o},{c}", "Close"),
    case("UTF-8 encoded twice", "Date,Ouverture,ClÃ´ture", ISO + ",{o},{c}", "Clôture"),
    case("full-width digits", "日付，終値", "２０{d:%y}／{d:%m}／{d:%d}，{c}", "終値"),
    case(
        "an HTML table",
        "<html><body><table><tr><th>Date<th>Open<th><b>Close</b></tr>",
        "<tr><td>{d:%d/%m/%Y}</td><td>{o}</td><td>{c:,}&nbsp;</td></tr>",
        "Close",
        footer="</table></body></html>",
    ),
    case(
        "Excel's XML",
        '<?xml version="1.0"?><Workbook><Row><Cell><Data>Date</Data></Cell><Cell ss:Index="3">'
        "<Data>NAV</Data></Cell></Row>",
        "<Row><Cell><Data>" + ISO + "T00:00:00.000</Data></Cell><Cell/><Cell><Data>{c}</Data></Cell></Row>",
        "NAV",
    ),
]


@pytest.mark.parametrize("count", [30, 300, 1500])
@pytest.mark.parametrize(("header", "template", "column", "field", "how"), DIALECTS)
def test_dialect_reads_back(header, template, column, field, how, count):
    table = bars(count, seed=count)
    data = read_series(text_file(table, header, template, **how))
    assert data.column == column or table["adj"].equals(table["c"])
    assert_reads_as(data, table[field])
    assert (data.kind, data.periods_per_year, data.rows_used) == ("price", 250, count)
