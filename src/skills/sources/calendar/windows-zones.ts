/** Windows zone names, less " Standard Time", with the IANA zone that Unicode CLDR gives for each. */
const BY_AREA: Record<string, string> = {
  America:
    'Aleutian=Adak,Alaskan=Anchorage,Pacific=Los_Angeles,Pacific (Mexico)=Tijuana,US Mountain=Phoenix,Mountain=Denver,Mountain (Mexico)=Mazatlan,Yukon=Whitehorse,Central America=Guatemala,Central=Chicago,Central (Mexico)=Mexico_City,Canada Central=Regina,SA Pacific=Bogota,Eastern=New_York,Eastern (Mexico)=Cancun,Haiti=Port-au-Prince,Cuba=Havana,US Eastern=Indianapolis,Paraguay=Asuncion,Atlantic=Halifax,Venezuela=Caracas,Central Brazilian=Cuiaba,SA Western=La_Paz,Pacific SA=Santiago,Newfoundland=St_Johns,E. South America=Sao_Paulo,SA Eastern=Cayenne,Argentina=Buenos_Aires,Greenland=Godthab,Montevideo=Montevideo,Bahia=Bahia',
  Europe:
    'GMT=London,W. Europe=Berlin,Central Europe=Budapest,Romance=Paris,Central European=Warsaw,GTB=Bucharest,E. Europe=Chisinau,FLE=Kiev,Kaliningrad=Kaliningrad,Turkey=Istanbul,Belarus=Minsk,Russian=Moscow',
  Africa:
    'Morocco=Casablanca,W. Central Africa=Lagos,Egypt=Cairo,South Africa=Johannesburg,Libya=Tripoli,Namibia=Windhoek,Sudan=Khartoum,E. Africa=Nairobi',
  Asia: 'Jordan=Amman,Middle East=Beirut,Syria=Damascus,West Bank=Hebron,Israel=Jerusalem,Arabic=Baghdad,Arab=Riyadh,Iran=Tehran,Arabian=Dubai,Azerbaijan=Baku,Georgian=Tbilisi,Caucasus=Yerevan,Afghanistan=Kabul,West Asia=Tashkent,Ekaterinburg=Yekaterinburg,Pakistan=Karachi,India=Calcutta,Sri Lanka=Colombo,Nepal=Katmandu,Central Asia=Bishkek,Bangladesh=Dhaka,Myanmar=Rangoon,SE Asia=Bangkok,N. Central Asia=Novosibirsk,North Asia=Krasnoyarsk,China=Shanghai,North Asia East=Irkutsk,Singapore=Singapore,Taipei=Taipei,Ulaanbaatar=Ulaanbaatar,Tokyo=Tokyo,Korea=Seoul,Yakutsk=Yakutsk,Vladivostok=Vladivostok',
  Australia:
    'W. Australia=Perth,Cen. Australia=Adelaide,AUS Central=Darwin,E. Australia=Brisbane,AUS Eastern=Sydney,Tasmania=Hobart',
  Pacific:
    'Hawaiian=Honolulu,West Pacific=Port_Moresby,Central Pacific=Guadalcanal,New Zealand=Auckland,Fiji=Fiji,Tonga=Tongatapu,Samoa=Apia',
  Atlantic: 'Azores=Azores,Cape Verde=Cape_Verde,Greenwich=Reykjavik',
  Indian: 'Mauritius=Mauritius',
};

export const WINDOWS_ZONES: ReadonlyMap<string, string> = new Map(
  Object.entries(BY_AREA).flatMap(([area, zones]) =>
    zones.split(',').map((entry) => {
      const [name = '', city] = entry.split('=');
      return [name.toLowerCase(), `${area}/${city}`] as const;
    }),
  ),
);
